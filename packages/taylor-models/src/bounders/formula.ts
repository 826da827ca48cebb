// The pieces of a search for a formula's least value: a box, with a Taylor model on it.
import { type Bounds, EncloseError } from "@enclose/core";
import { addDown, subDown } from "@enclose/eft";
import { compile, type Formula, interpreter } from "@enclose/expression";
import { reachable } from "@enclose/expression/compiler";
import { add, intersection, interval, mul } from "@enclose/interval-nearest";
import { taylorModels } from "../double-models.js";
import { monomialCount, monomialsOf } from "../monomials.js";
import type { TaylorModel } from "../types.js";
import { squareOf } from "./basic.js";
import { refinedMinimum } from "./refine.js";
import type { Piece } from "./search.js";

/** The order is the highest, up to 5, whose products have at most this many terms. */
const AFFORDABLE_TERMS = 2000;
/** Past this many ranges, even models of order 1 cost more than they gain. */
const MAX_RANGES = 200;
/** The boxes spent on each model's polynomial, which are far cheaper than those of the formula. */
const POLYNOMIAL_BOXES = 15;

/** Doubles around an input's range, and within it. There may be none within. */
export interface Side {
  readonly outer: Bounds;
  readonly inner: Bounds;
}

/** Where to cut a range. Unbounded ones are cut ever further out. */
function middle({ lo, hi }: Bounds): number {
  if (lo === -Infinity) return hi > 0 ? 0 : Math.max(2 * hi - 1, -Number.MAX_VALUE);
  if (hi === Infinity) return lo < 0 ? 0 : Math.min(2 * lo + 1, Number.MAX_VALUE);
  return lo / 2 + hi / 2;
}

/** Makes the search for the least value of `sign` times a formula. `visit` is called for each box. */
export function pieceMaker(
  formula: Formula,
  sides: readonly Side[],
  visit: () => void,
): (sign: number) => Piece {
  const used = reachable(formula, formula.outputs);
  const free = formula.nodes.flatMap((node, id) =>
    node.op === "input" && used[id] && sides[node.index].inner.lo < sides[node.index].inner.hi
      ? node.index
      : [],
  );
  if (free.length > MAX_RANGES) {
    throw new EncloseError(
      "limit-exceeded",
      `there are ${free.length} ranges; the limit is ${MAX_RANGES}`,
    );
  }
  let order = 5;
  while (order > 1 && monomialCount(2 * free.length, order) > AFFORDABLE_TERMS) order--;
  const tm = taylorModels({ variables: free.length, order });
  const monomials = monomialsOf(tm);
  const inModels = interpreter(formula, tm);
  const inIntervals = compile(formula);
  const scales = sides.map(({ outer: { lo, hi } }) => (hi - lo < Infinity ? hi - lo : 1));

  /** Encloses `sign` times the formula on a box. With `everywhere`, only if it is defined throughout. */
  function enclose(box: readonly Bounds[], sign: number, everywhere: boolean): Bounds {
    for (const [i, { lo, hi }] of box.entries()) inIntervals.input.set([lo, hi], 2 * i);
    const regularity = inIntervals.run();
    const [lo, hi] = inIntervals.output;
    if (everywhere && regularity === "unknown") return { lo: -Infinity, hi: Infinity };
    return sign > 0 ? { lo, hi } : { lo: -hi, hi: -lo };
  }

  /** An upper bound on the value at a point of the true box, near the one that `choose` gives. */
  function sample(sign: number, choose: (input: number) => number): number {
    const point = sides.map(({ outer, inner }, i) => {
      const x = Math.max(inner.lo, Math.min(choose(i), inner.hi));
      return inner.lo <= inner.hi && Number.isFinite(x) ? { lo: x, hi: x } : outer;
    });
    return enclose(point, sign, true).hi;
  }

  /** Where an input's own linear and square terms are least. */
  function guess(model: TaylorModel, input: TaylorModel, j: number): number {
    const a = order > 1 ? model.coefficients[squareOf(monomials, j)] : 0;
    const b = model.coefficients[1 + j];
    const t = Math.abs(b) < 2 * a ? -b / (2 * a) : b > 0 ? -1 : 1;
    return input.coefficients[0] + t * input.coefficients[1 + j];
  }

  function piece(box: readonly Bounds[], sign: number): Piece {
    visit();
    const { lo } = enclose(box, sign, false);
    const inputs = box.map((side, i) =>
      free.includes(i) ? tm.variable(free.indexOf(i), side) : tm.fromBounds(side),
    );
    const [value] = inModels(inputs);
    const model = sign > 0 ? value : tm.neg(value);
    const { coefficients, remainder } = model;
    const defined = tm.isDefined(model);
    const guesses: ((i: number) => number)[] = defined
      ? [(i) => (free.includes(i) ? guess(model, inputs[i], free.indexOf(i)) : box[i].lo)]
      : [(i) => box[i].lo, (i) => box[i].hi];
    guesses.push((i) => middle(box[i]));
    const least = defined
      ? refinedMinimum(monomials, coefficients, 1, remainder, POLYNOMIAL_BOXES)
      : 0;
    return {
      lo: defined ? Math.max(lo, subDown(addDown(coefficients[0], least), remainder)) : lo,
      attained: Math.min(...guesses.map((choose) => sample(sign, choose))),
      split(ceiling) {
        const cut = tm.propagate(model, { lo: -Infinity, hi: ceiling });
        if (cut === undefined) return [];
        const left = [...box];
        for (const [j, i] of defined ? free.entries() : []) {
          const [centre, radius] = [0, 1 + j].map((m) => inputs[i].coefficients[m]);
          if (radius < Infinity)
            left[i] = intersection(box[i], add(interval(centre), mul(interval(radius), cut[j])));
        }
        if (left.some((side) => side.lo > side.hi)) return [];
        return bisect(left, box)?.map((part) => piece(part, sign));
      },
    };
  }

  /** The halves of `left` across its widest side, or itself if it is a smaller box that has none. */
  function bisect(left: Bounds[], box: readonly Bounds[]): Bounds[][] | undefined {
    const width = (i: number): number => {
      const { lo, hi } = left[i];
      const cut = middle(left[i]);
      if (!(lo < cut && cut < hi)) return 0;
      return hi - lo < Infinity ? (hi - lo) / scales[i] : 1 / (1 + Math.abs(cut));
    };
    const widest = free.reduce((best, i) => (width(i) > width(best) ? i : best), free[0]);
    if (widest === undefined || width(widest) === 0) {
      return left.some(({ lo, hi }, i) => lo > box[i].lo || hi < box[i].hi) ? [left] : undefined;
    }
    const cut = middle(left[widest]);
    return [{ hi: cut }, { lo: cut }].map((end) =>
      left.map((side, i) => (i === widest ? { ...side, ...end } : side)),
    );
  }

  return (sign) =>
    piece(
      sides.map(({ outer }) => outer),
      sign,
    );
}
