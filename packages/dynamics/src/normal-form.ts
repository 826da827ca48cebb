// Birkhoff's normal form of a planar map at an elliptic fixed point. Nothing here is rigorous.

import { type Arithmetic, EncloseError, roundRational, type Unverified } from "@enclose/core";
import { checkOptions, checkWhole } from "@enclose/core/checks";
import { interpreter, type Model } from "@enclose/expression";
import { rangeBounds } from "@enclose/expression/compiler";
import { mid } from "@enclose/interval-nearest";
import { type Polynomial, polynomials } from "@enclose/taylor-models";
import { byName, MAX_ITERATES, nearPoint } from "./input.js";
import type { Guess } from "./periodic/local.js";
import { polish } from "./periodic/newton.js";
import { mapOf } from "./system/index.js";
import type { MapSystem } from "./system/map.js";
import type { ModelSettings } from "./system/types.js";

const MAX_ORDER = 21;
/** What counts as zero in a residual, a determinant's distance from 1, or a divisor. */
const NEGLIGIBLE = 1e-8;

type Complex = readonly [re: number, im: number];

const conjugate = ([re, im]: Complex): Complex => [re, -im];
const unit = (angle: number): Complex => [Math.cos(angle), Math.sin(angle)];
const mul = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

const complex: Arithmetic<Complex> = {
  bits: 53,
  fromNumber: (x) => [x, 0],
  fromRational: (x) => [roundRational(x, "nearest"), 0],
  toNumber: ([re]) => re,
  add: ([a, b], [c, d]) => [a + c, b + d],
  sub: ([a, b], [c, d]) => [a - c, b - d],
  neg: ([a, b]) => [-a, -b],
  mul,
  div: (x, [c, d]) => mul(x, [c / (c * c + d * d), -d / (c * c + d * d)]),
};

export interface TuneShiftOptions extends ModelSettings {
  /** A point near the elliptic fixed point. */
  readonly guess: Guess;
  /** The normal form is that of this iterate. Default: 1. */
  readonly period?: number;
  /** The degree up to which the map is expanded, at most 21. Default: 7. */
  readonly order?: number;
}

export type TuneShiftResult =
  | {
      readonly status: "approximate";
      readonly centre: Record<string, number>;
      /**
       * On the invariant curve that encloses the area πr², the map turns clockwise by about
       * `Σ tune[k]·r^(2k)` of a full turn. `tune[0]`, the linear tune, is between 0 and 1.
       */
      readonly tune: number[];
    }
  | Unverified<"not-elliptic" | "resonance">;

/** The iterate less the centre, as polynomials in u, at the points `centre + axes·u`. */
function expand(
  map: MapSystem,
  centre: readonly number[],
  axes: number[][],
  period: number,
  order: number,
) {
  const real = polynomials({ variables: 2, order });
  const { graph, parameters } = map.model;
  const constants = parameters.map(({ range }) =>
    real.constant(mid(rangeBounds(graph, range).outer)),
  );
  const step = interpreter(map.formula, real);
  let x = centre.map((value, i) => real.affine(value, axes[i]));
  for (let k = 0; k < period; k++) x = step([...x, ...constants]);
  return x.map((value, i) => real.sub(value, real.constant(centre[i])));
}

/**
 * Solves g(K, K̄) = K(R, R̄) degree by degree, for a change of coordinates K = z + … and a normal form
 * R = λz + …, which keeps only the terms z·|z|^2j that no K can remove. The variables are z and z̄.
 */
function normalise([first, second]: Polynomial[], angle: number, order: number) {
  const p = polynomials({ variables: 2, order, coefficients: complex });
  const term = (powers: readonly number[], coefficient: Complex): Polynomial<Complex> =>
    p.fromTerms([{ powers, coefficient }]);
  const both = (x: Polynomial<Complex>): Polynomial<Complex>[] => [
    x,
    p.fromTerms(
      p.terms(x).map(({ powers: [a, b], coefficient }) => ({
        powers: [b, a],
        coefficient: conjugate(coefficient),
      })),
    ),
  ];
  const coefficients = Array.from(
    first.coefficients,
    (re, m): Complex => (m === 0 ? [0, 0] : [re, second.coefficients[m]]),
  );
  const parts = [
    p.affine(
      [0, 0],
      [
        [0.5, 0],
        [0.5, 0],
      ],
    ),
    p.affine(
      [0, 0],
      [
        [0, -0.5],
        [0, 0.5],
      ],
    ),
  ];
  const g = p.compose({ variables: 2, order, coefficients }, parts);
  let change = p.variable(0);
  let normal = term([1, 0], unit(angle));
  for (let degree = 2; degree <= order; degree++) {
    const defect = p.sub(p.compose(g, both(change)), p.compose(change, both(normal)));
    for (let a = 0, b = degree; b >= 0; a++, b--) {
      const error = p.coefficient(defect, [a, b]);
      const divisor = complex.sub(unit((a - b) * angle), unit(angle));
      if (a === b + 1) normal = p.add(normal, term([a, b], error));
      else if (Math.hypot(...divisor) > NEGLIGIBLE)
        change = p.add(change, term([a, b], complex.div(error, divisor)));
      else if (Math.hypot(...error) > NEGLIGIBLE) return degree;
    }
  }
  return {
    change: p.terms(change),
    twist: (j: number) => mul(p.coefficient(normal, [j + 1, j]), unit(-angle)),
  };
}

/** The angle beyond the linear one, as a series in r², where πr² is the area within K(|z| = constant). */
function shiftSeries(
  { change, twist }: Exclude<ReturnType<typeof normalise>, number>,
  order: number,
): number[] {
  const p = polynomials({ variables: 1, order });
  const series = (at: (j: number) => number): Polynomial =>
    p.fromTerms(Array.from({ length: order + 1 }, (_, j) => ({ powers: [j], coefficient: at(j) })));
  // A curve Σ c_d·e^(idφ) encloses the area π·Σ d·|c_d|².
  const areas = new Array<number>(order + 1).fill(0);
  for (const {
    powers: [a, b],
    coefficient: x,
  } of change) {
    for (const {
      powers: [c, d],
      coefficient: y,
    } of change) {
      if (a - b === c - d && a + d <= order) areas[a + d] += (a - b) * mul(x, conjugate(y))[0];
    }
  }
  const area = series((j) => areas[j]);
  let inverse = p.variable(0);
  for (let k = 1; k < order; k++)
    inverse = p.add(inverse, p.sub(p.variable(0), p.compose(area, [inverse])));
  const shift = p.atan(
    p.div(
      series((j) => twist(j)[1]),
      series((j) => twist(j)[0]),
    ),
  );
  return Array.from(p.compose(shift, [inverse]).coefficients);
}

/**
 * The tune of an area-preserving planar map as a series in the amplitude, from its normal form at an
 * elliptic fixed point. Where the tune passes j/k, expect points of period k. Approximate: the series
 * need not converge, and nothing is proved.
 */
export function tuneShift(model: string | Model, options: TuneShiftOptions): TuneShiftResult {
  checkOptions(options, ["guess", "period", "order", "file"]);
  const map = mapOf(model, options);
  if (map.names.length !== 2) {
    throw new EncloseError(
      "dimension-mismatch",
      `a tune needs a map of 2 coordinates, not ${map.names.length}`,
    );
  }
  const period = checkWhole("period", options.period ?? 1, 1, MAX_ITERATES);
  const order = checkWhole("order", options.order ?? 7, 1, MAX_ORDER);
  const start = nearPoint("guess", options.guess, map.names);
  const polished = polish(map, start, period);
  const centre = polished instanceof Float64Array ? [...polished] : start;
  const linear = expand(
    map,
    centre,
    [
      [1, 0],
      [0, 1],
    ],
    period,
    1,
  );
  const [[dx, a, b], [dy, c, d]] = linear.map(({ coefficients }) => Array.from(coefficients));
  const cosine = (a + d) / 2;
  if (!(Math.hypot(dx, dy, a * d - b * c - 1) < NEGLIGIBLE && Math.abs(cosine) < 1)) {
    const advice =
      "No fixed point with a complex pair of multipliers on the unit circle was found near the guess.";
    return { status: "unverified", reason: "not-elliptic", advice };
  }
  // Courant and Snyder's axes, of determinant 1, in which the linear part turns clockwise.
  const angle = b > 0 ? Math.acos(cosine) : 2 * Math.PI - Math.acos(cosine);
  const root = Math.sqrt(b / Math.sin(angle));
  const slant = (d - a) / (2 * Math.sin(angle) * root);
  const [x, y] = expand(
    map,
    centre,
    [
      [root, 0],
      [slant, 1 / root],
    ],
    period,
    order,
  );
  const real = polynomials({ variables: 2, order });
  const scaled = (value: Polynomial, by: number): Polynomial => real.mul(value, real.constant(by));
  const form = normalise(
    [scaled(x, 1 / root), real.sub(scaled(y, root), scaled(x, slant))],
    -angle,
    order,
  );
  if (typeof form === "number") {
    const advice = `The linear tune is resonant at degree ${form}. Give an order below that.`;
    return { status: "unverified", reason: "resonance", advice };
  }
  const shifts = order < 3 ? [] : shiftSeries(form, (order - 1) >> 1).slice(1);
  const tune = [angle, ...shifts.map((shift) => -shift)].map((value) => value / (2 * Math.PI));
  return { status: "approximate", centre: byName(map.names, centre), tune };
}
