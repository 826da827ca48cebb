// The maps that a flow gives: the return to a section, and the advance by a fixed time.

import { type Bounds, EncloseError } from "@enclose/core";
import { checkOptions, refuseValue } from "@enclose/core/checks";
import { evaluate, gradient, type Model, parseFormula } from "@enclose/expression";
import { div, interval, mag, mig, mul, neg } from "@enclose/interval-nearest";
import { type AffineSet, compileFlow } from "@enclose/ode";
import type { IntervalArray } from "@enclose/verified-linear/small";
import { endsOf, reading } from "../input.js";
import {
  identity,
  midpoints,
  minus,
  pack,
  plus,
  points,
  times,
  unpack,
  widthOf,
} from "../matrices.js";
import type { Box, Image, Piece, System, SystemOptions } from "./types.js";

const MAX_STEPS = 10_000;

/** An affine set of doubles that contains the piece. Rounding errors become further generators. */
function affineOf({ centre, matrix, offsets }: Piece): AffineSet {
  const n = centre.lo.length;
  const columns = offsets.lo.length;
  const [middle, slopes] = [midpoints(centre), midpoints(matrix)];
  const exact = matrix.lo.every((lo, at) => lo === matrix.hi[at]);
  const shift = minus(centre, points(middle));
  const error = exact ? shift : plus(shift, times(minus(matrix, points(slopes)), offsets, n));
  const sides = [...unpack(offsets), ...unpack(error)];
  const kept = sides.flatMap(({ lo, hi }, j) => (lo === 0 && hi === 0 ? [] : j));
  const entry = (i: number, j: number): number =>
    j < columns ? slopes[i * columns + j] : +(j - columns === i);
  return {
    centre: [...middle],
    matrix: Array.from(middle, (_, i) => kept.map((j) => entry(i, j))),
    box: kept.map((j) => sides[j]),
  };
}

function formOf({ centre, matrix, box }: AffineSet, rows: readonly number[]): Piece {
  return {
    centre: points(rows.map((i) => centre[i])),
    matrix: points(rows.flatMap((i) => matrix[i])),
    offsets: pack(box),
  };
}

function boxOf(state: Box, names: readonly string[]): IntervalArray {
  return pack(names.map((name) => state[name]));
}

function lost(n: number, obstacle: string): Image {
  return {
    box: pack(new Array(n).fill({ lo: -Infinity, hi: Infinity })),
    regularity: "unknown",
    obstacle,
  };
}

const isBounded = ({ centre, offsets }: Piece): boolean =>
  widthOf(centre) + widthOf(offsets) < 1e300;

function settingsOf({ integrator = {} }: SystemOptions): NonNullable<SystemOptions["integrator"]> {
  checkOptions(integrator, ["method", "order", "tolerance", "maxSteps"]);
  const { method = "lohner", order, tolerance, maxSteps = MAX_STEPS } = integrator;
  return { method, order, tolerance, maxSteps };
}

/** The section as a graph over all the states but one: `states = base + slopes·coordinates`. */
function chartOf(section: string, states: readonly string[]) {
  const height = parseFormula(`(${section.replace("=", ") - (")})`, { inputs: states });
  const origin = states.map(() => 0);
  const [level] = evaluate(height, origin).values;
  const normal = evaluate(gradient(height), origin).values;
  const sizes = normal.map(mig);
  const solved = normal.findIndex((x) => mag(x) >= Math.max(...sizes) && mig(x) > 0);
  if (solved < 0)
    refuseValue("section", "an equation with a coefficient that is not zero", section);
  const rows = states.flatMap((_, i) => (i === solved ? [] : i));
  const place = (i: number, x: Bounds, otherwise: number): Bounds =>
    i === solved ? neg(div(x, normal[solved])) : interval(otherwise);
  return {
    rows,
    base: pack(states.map((_, i) => place(i, level, 0))),
    slopes: pack(states.flatMap((_, i) => rows.map((j) => place(i, normal[j], +(i === j))))),
  };
}

/** The Poincaré map. With `precise`, the centre of a set is carried in double-double. */
export function returnMap(model: Model, options: SystemOptions, precise: boolean): System {
  const { section, direction, file } = options;
  if (typeof section !== "string")
    return refuseValue("section", 'an equation such as "z = 27"', section);
  const flow = compileFlow(model);
  const states = model.states.map(({ name }) => name);
  if (model.time !== undefined || states.length < 2) {
    const detail =
      "a return map needs two or more states, and equations without t; give time for a forced flow";
    throw new EncloseError("invalid-model", detail, { file });
  }
  const centre = precise ? "double-double" : "double";
  const common = { ...settingsOf(options), section, direction, centre } as const;
  // A run of no steps has the section and the settings checked.
  flow.poincareMap({
    ...common,
    initial: Object.fromEntries(states.map((name) => [name, 1])),
    maxSteps: 0,
  });
  const { rows, base, slopes } = reading("section", () => chartOf(section, states));
  const names = rows.map((i) => states[i]);
  const n = names.length;
  return {
    names,
    image(piece, iterates, jacobian) {
      if (!isBounded(piece)) return lost(n, "too-wide");
      const matrix = times(slopes, piece.matrix, n + 1);
      // The product would blur what is exact: the rows that are copied, and a section along an axis.
      const start = plus(base, times(slopes, piece.centre, n + 1));
      rows.forEach((row, i) => {
        for (const end of ["lo", "hi"] as const) {
          start[end][row] = piece.centre[end][i];
          matrix[end].set(piece.matrix[end].subarray(i * n, (i + 1) * n), row * n);
        }
      });
      const set = affineOf({ centre: start, matrix, offsets: piece.offsets });
      const result = flow.poincareMap({ ...common, set, iterates, jacobian });
      if (result.status !== "verified") return lost(n, result.reason);
      // Otherwise the first crossing would be the arrival on the section, and no return.
      if (!result.startsOnSection) return lost(n, "off-section");
      const { t, state, jacobian: full } = result;
      return {
        box: boxOf(state, names),
        regularity: "smooth",
        form: formOf(result.image, rows),
        derivative: full && times(pack(rows.flatMap((i) => full[i])), matrix, n),
        arrival: { t, state },
      };
    },
  };
}

/** The map from the states at t = 0 to those at `time`. Each iterate starts at t = 0 again. */
export function timeMap(model: Model, options: SystemOptions, precise: boolean): System {
  const flow = compileFlow(model);
  const { time: to = Number.NaN } = options;
  const [first, last] = endsOf("time", to);
  if (first.hi < last.lo) refuseValue("time", "one number", to);
  const { direction } = options;
  if (direction !== undefined) refuseValue("direction", "left out without a section", direction);
  const names = model.states.map(({ name }) => name);
  const n = names.length;
  const centre = precise ? "double-double" : "double";
  const common = { ...settingsOf(options), from: 0, to, centre } as const;
  const rows = names.map((_, i) => i);
  return {
    names,
    image(piece, iterates, jacobian) {
      let image: Image = { box: piece.centre, regularity: "smooth", form: piece };
      let product = identity(n);
      for (let k = 0; k < iterates; k++) {
        const form = image.form as Piece;
        if (!isBounded(form)) return lost(n, "too-wide");
        const result = flow.enclose({ ...common, set: affineOf(form), jacobian });
        if (result.status !== "verified") return lost(n, result.reason);
        if (result.jacobian) product = times(pack(result.jacobian.flat()), product, n);
        image = {
          ...image,
          box: boxOf(result.state, names),
          form: formOf(result.set, rows),
          arrival: { t: mul(interval(k + 1), result.t), state: result.state },
        };
      }
      return jacobian ? { ...image, derivative: times(product, piece.matrix, n) } : image;
    },
  };
}
