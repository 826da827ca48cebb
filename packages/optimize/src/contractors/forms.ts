// Centred forms: each bounds a function on a box, and cuts off where it misses its target.
// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 7, 10, 12.
import type { Bounds } from "@enclose/core";
import { addDown, addUp, subDown, subUp } from "@enclose/eft";
import { add, type Interval, intervalArithmetic, mul, sqr } from "@enclose/interval-nearest";
import { divInto, mulInto } from "@enclose/interval-nearest/endpoints";
import { linearInequality, quadraticInequality } from "./inequalities.js";
import { type Expansion, isDifferentiable, type System } from "./system.js";

const term = /* @__PURE__ */ new Float64Array(2);
let terms = /* @__PURE__ */ new Float64Array(0);

/** Narrows variable `k` to `centre` + [lo, hi]. False if nothing is left. */
export function narrowOffset(
  box: Float64Array,
  k: number,
  centre: number,
  lo: number,
  hi: number,
): boolean {
  if (lo > hi) return false;
  const least = addDown(centre, lo);
  const most = addUp(centre, hi);
  if (least > box[2 * k]) box[2 * k] = least;
  if (most < box[2 * k + 1]) box[2 * k + 1] = most;
  return box[2 * k] <= box[2 * k + 1];
}

/**
 * The mean-value or slope form of one row. It narrows `target` to the values that the row can take,
 * and the box to where it can take them. False if there are none. Loses no solution.
 */
export function narrowByRow(
  { centre, values, matrix }: Expansion,
  row: number,
  box: Float64Array,
  columns: readonly number[],
  target: Float64Array,
): boolean {
  if (terms.length < box.length) terms = new Float64Array(box.length);
  const at = row * box.length;
  let lo = values[2 * row];
  let hi = values[2 * row + 1];
  for (const k of columns) {
    const [from, to] = [subDown(box[2 * k], centre[k]), subUp(box[2 * k + 1], centre[k])];
    mulInto(terms, 2 * k, matrix[at + 2 * k], matrix[at + 2 * k + 1], from, to);
    lo = addDown(lo, terms[2 * k]);
    hi = addUp(hi, terms[2 * k + 1]);
  }
  if (!(lo <= hi && hi - lo < Infinity)) return true;
  if (lo > target[1] || hi < target[0]) return false;
  // A term can rise above its least value by no more than the target leaves, and likewise fall.
  const rise = subUp(target[1], lo);
  const fall = subUp(hi, target[0]);
  target[0] = Math.max(target[0], lo);
  target[1] = Math.min(target[1], hi);
  for (const k of columns) {
    const least = Math.max(terms[2 * k], subDown(terms[2 * k + 1], fall));
    const most = Math.min(terms[2 * k + 1], addUp(terms[2 * k], rise));
    const [slopeLo, slopeHi] = [matrix[at + 2 * k], matrix[at + 2 * k + 1]];
    if (least === terms[2 * k] && most === terms[2 * k + 1]) continue;
    if (slopeLo <= 0 && slopeHi >= 0 && least <= 0 && most >= 0) continue;
    divInto(term, 0, least, most, slopeLo, slopeHi);
    if (!narrowOffset(box, k, centre[k], term[0], term[1])) return false;
  }
  return true;
}

/** The k-th `lo, hi` pair of a flat array. */
export function entry(array: Float64Array, k: number): Interval {
  return intervalArithmetic.fromBounds({ lo: array[2 * k], hi: array[2 * k + 1] });
}

function offset(box: Float64Array, k: number, centre: number): Interval {
  const [lo, hi] = [subDown(box[2 * k], centre), subUp(box[2 * k + 1], centre)];
  return intervalArithmetic.fromBounds({ lo, hi });
}

function narrowToPieces(box: Float64Array, k: number, centre: number, pieces: Bounds[]): boolean {
  const last = pieces.length - 1;
  return last >= 0 && narrowOffset(box, k, centre, pieces[0].lo, pieces[last].hi);
}

/**
 * The second-order Taylor form of a function f, from `value`, which holds f at the centre, and the
 * mean-value expansion of its gradient. Gives a lower bound on f where f ≤ `upper`, and narrows the
 * box to there by an interval quadratic in each variable. The bound is +∞ if nothing is left.
 *
 * Requires: f is smooth on the box.
 */
export function taylorForm(
  value: Bounds,
  { centre, values, matrix }: Expansion,
  box: Float64Array,
  columns: readonly number[],
  upper: number,
): number {
  const n = box.length / 2;
  const half = intervalArithmetic.fromNumber(0.5);
  const offsets = columns.map((k) => offset(box, k, centre[k]));
  // f − f(c) lies in Σ bᵢdᵢ + cᵢdᵢ², with bᵢ = gᵢ + Σ_{j<i} Hᵢⱼdⱼ and cᵢ = Hᵢᵢ/2.
  const parts = columns.map((k, i) => {
    let b = entry(values, k);
    for (let j = 0; j < i; j++) b = add(b, mul(entry(matrix, k * n + columns[j]), offsets[j]));
    const c = mul(half, entry(matrix, k * n + k));
    const plain = add(mul(b, offsets[i]), mul(c, sqr(offsets[i]))).lo;
    if (!(c.lo > 0)) return { b, c, least: plain };
    // Completing the square: b·d + c·d² ≥ −b²/4c.
    const vertex = mul(mul(half, half), intervalArithmetic.div(sqr(b), c));
    return { b, c, least: Math.max(plain, -vertex.hi) };
  });
  const bound = parts.reduce((sum, { least }) => addDown(sum, least), value.lo);
  if (!Number.isFinite(bound)) return -Infinity;
  for (const [i, { b, c, least }] of parts.entries()) {
    const rest = { lo: subDown(subDown(bound, least), upper), hi: Infinity };
    const pieces = quadraticInequality(rest, b, c, offsets[i]);
    if (!narrowToPieces(box, columns[i], centre[columns[i]], pieces)) return Infinity;
  }
  return bound;
}

/** The share of a variable's width, at one end, on which box consistency takes a step. */
const END_SHARE = 0.25;

/**
 * Box consistency in variable `k`: a Newton step inward from each end, for each output that misses
 * its target on that face. Loses no solution.
 */
export function boxConsistency(
  system: System,
  targets: Float64Array,
  box: Float64Array,
  k: number,
): void {
  const slab = box.slice();
  for (const end of [0, 1]) {
    const [from, to] = [box[2 * k + end], box[2 * k + 1 - end]];
    if (!Number.isFinite(to - from)) return;
    const reach = from + END_SHARE * (to - from);
    slab[2 * k] = slab[2 * k + 1] = from;
    const face = system.evaluate(slab);
    slab[2 * k + 1 - end] = reach;
    const matrix = system.differentiate(slab);
    if (!isDifferentiable(system.regularity)) continue;
    // The slab is cleared from its end up to the furthest point that some row insists on.
    const within = offset(slab, k, from);
    let cleared = 0;
    for (let row = 0; row < system.size; row++) {
      const slope = entry(matrix, row * system.dimension + k);
      const excess = subDown(face[2 * row], targets[2 * row + 1]);
      const lack = subDown(targets[2 * row], face[2 * row + 1]);
      if (!(excess > 0 || lack > 0)) continue;
      const miss = { lo: Math.max(excess, lack), hi: Infinity };
      const [piece] = linearInequality(
        miss,
        excess > 0 ? slope : intervalArithmetic.neg(slope),
        within,
      );
      cleared = Math.max(cleared, piece ? (end ? -piece.hi : piece.lo) : Infinity);
    }
    box[2 * k + end] = end
      ? Math.max(subUp(from, cleared), reach)
      : Math.min(addDown(from, cleared), reach);
  }
}
