// Inequalities and equations in one unknown, with interval coefficients.
// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 6 and 8.
import type { Bounds } from "@enclose/core";
import { divDown, divUp } from "@enclose/eft";
import { add, div, interval, mul, neg, sqr, sqrt, sub } from "@enclose/interval-nearest";

const ALL: readonly Bounds[] = [{ lo: -Infinity, hi: Infinity }];

/** Covers the t with a + b·t + c·t² ≤ 0, for real coefficients. */
function solveReal(a: number, b: number, c: number): readonly Bounds[] {
  if (!(Number.isFinite(a) && Number.isFinite(b) && Number.isFinite(c))) return ALL;
  if (c === 0) {
    if (b === 0) return a <= 0 ? ALL : [];
    return [b > 0 ? { lo: -Infinity, hi: divUp(-a, b) } : { lo: divDown(-a, b), hi: Infinity }];
  }
  const [A, C] = [interval(a), interval(c)];
  const half = mul(interval(b), interval(0.5));
  const discriminant = sub(sqr(half), mul(A, C));
  if (c > 0 ? discriminant.hi < 0 : !(discriminant.lo > 0)) return c > 0 ? [] : ALL;
  // The roots are q/c and a/q, where q is a sum that does not cancel.
  const q = b >= 0 ? neg(add(half, sqrt(discriminant))) : sub(sqrt(discriminant), half);
  const outer = div(q, C);
  const inner = q.lo > 0 || q.hi < 0 ? div(A, q) : sub(div(interval(-b), C), outer);
  const [left, right] = b >= 0 === c > 0 ? [outer, inner] : [inner, outer];
  if (c > 0) return [{ lo: left.lo, hi: right.hi }];
  return [
    { lo: -Infinity, hi: left.hi },
    { lo: right.lo, hi: Infinity },
  ];
}

/** What two rising lists of intervals share. */
function common(first: readonly Bounds[], second: readonly Bounds[]): Bounds[] {
  return first.flatMap((x) =>
    second
      .map((y) => ({ lo: Math.max(x.lo, y.lo), hi: Math.min(x.hi, y.hi) }))
      .filter(({ lo, hi }) => lo <= hi),
  );
}

function joined(pieces: readonly Bounds[]): Bounds[] {
  const list: Bounds[] = [];
  for (const piece of pieces) {
    const last = list[list.length - 1];
    if (!(last && piece.lo <= last.hi)) list.push(piece);
    else list[list.length - 1] = { lo: last.lo, hi: Math.max(last.hi, piece.hi) };
  }
  return list;
}

/**
 * The t in `within` for which a + b·t + c·t² ≤ 0 holds with some members of a, b and c, as rising,
 * disjoint intervals. Guarantee: none is lost, and the ends are sharp up to rounding.
 */
export function quadraticInequality(a: Bounds, b: Bounds, c: Bounds, within: Bounds): Bounds[] {
  // On each side of zero the least value comes from one choice of ends.
  const below = common(
    [{ lo: within.lo, hi: Math.min(within.hi, 0) }],
    solveReal(a.lo, b.hi, c.lo),
  );
  const above = common(
    [{ lo: Math.max(within.lo, 0), hi: within.hi }],
    solveReal(a.lo, b.lo, c.lo),
  );
  return joined([...below, ...above]);
}

/** As {@link quadraticInequality}, for a + b·t ≤ 0: at most two pieces. */
export function linearInequality(a: Bounds, b: Bounds, within: Bounds): Bounds[] {
  return quadraticInequality(a, b, { lo: 0, hi: 0 }, within);
}

/** As {@link quadraticInequality}, for a + b·t + c·t² = 0: at most three pieces. */
export function quadraticEquation(a: Bounds, b: Bounds, c: Bounds, within: Bounds): Bounds[] {
  const minus = ({ lo, hi }: Bounds): Bounds => ({ lo: -hi, hi: -lo });
  const notAbove = quadraticInequality(a, b, c, within);
  return joined(common(notAbove, quadraticInequality(minus(a), minus(b), minus(c), within)));
}
