// Interval systems Ax = b. The solution set is every x that solves it for some A in `a` and b in `b`.
import { addDown, addUp, divDown, divUp, subDown, subUp } from "@enclose/eft";
import {
  dotInto,
  encloseInverse,
  type IntervalArray,
  intervalScratch,
  magnitudeAt,
  midpointInverse,
  multiplyIntervals,
  subtractFromIdentity,
} from "./intervals.js";
import { scratch } from "./scratch.js";

/**
 * What a step found about a box. `"empty"`: it holds no solution, and its contents are now
 * unspecified. `"interior"`: the image lay strictly inside it, so every matrix is nonsingular and the
 * box holds the whole solution set; in an interval Newton step this proves exactly one zero.
 * `"undecided"`: neither was shown.
 */
export type StepOutcome = "empty" | "interior" | "undecided";

const vector = /* @__PURE__ */ intervalScratch();
const square = /* @__PURE__ */ intervalScratch();
const comparison = /* @__PURE__ */ scratch();
const sizes = /* @__PURE__ */ scratch();

/**
 * Multiplies `a` and `b` by an approximate inverse of the midpoint of `a`. The solution set can only
 * grow. False, with nothing written, if the midpoint could not be inverted.
 *
 * Requires: the outputs share no array with the inputs.
 */
export function precondition(
  a: IntervalArray,
  b: IntervalArray,
  n: number,
  outA: IntervalArray,
  outB: IntervalArray,
): boolean {
  const r = midpointInverse(a, n);
  if (r === undefined) return false;
  multiplyIntervals(r, a, n, n, n, outA);
  multiplyIntervals(r, b, n, n, 1, outB);
  return true;
}

/** The lower end of [lo, hi]/[dLo, dHi], for a divisor without zero. */
function quotientDown(lo: number, hi: number, dLo: number, dHi: number): number {
  return dLo > 0 ? divDown(lo, lo < 0 ? dLo : dHi) : divDown(hi, hi > 0 ? dHi : dLo);
}

function quotientUp(lo: number, hi: number, dLo: number, dHi: number): number {
  return -quotientDown(-hi, -lo, dLo, dHi);
}

/** Intersects component `i` with [lo, hi]. */
function meet(x: IntervalArray, i: number, lo: number, hi: number): StepOutcome {
  const inside = lo > x.lo[i] && hi < x.hi[i];
  if (lo > x.lo[i]) x.lo[i] = lo;
  if (hi < x.hi[i]) x.hi[i] = hi;
  // A half-line that starts at infinity is empty, even within an unbounded box.
  if (x.lo[i] > x.hi[i] || lo === Infinity || hi === -Infinity) return "empty";
  return inside ? "interior" : "undecided";
}

/**
 * One sweep of interval Gauss-Seidel, which shrinks the box `x` in place and loses no solution in
 * it. Precondition first, unless `a` is close to diagonal.
 *
 * A diagonal entry that holds zero can cut an open gap out of a component. If `gaps` is given it
 * receives each gap that lies inside its component, and [∞, −∞] where there is none.
 *
 * Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 5, 11.
 */
export function gaussSeidel(
  a: IntervalArray,
  b: IntervalArray,
  n: number,
  x: IntervalArray,
  gaps?: IntervalArray,
): StepOutcome {
  const rest = vector(1);
  let outcome: StepOutcome = "interior";
  gaps?.lo.fill(Infinity, 0, n);
  gaps?.hi.fill(-Infinity, 0, n);
  for (let i = 0; i < n; i++) {
    dotInto(a, i * n, x, 0, 1, n, i, rest, 0);
    const lo = subDown(b.lo[i], rest.hi[0]);
    const hi = subUp(b.hi[i], rest.lo[0]);
    const dLo = a.lo[i * n + i];
    const dHi = a.hi[i * n + i];
    let found: StepOutcome = "undecided";
    if (dLo > 0 || dHi < 0) {
      found = meet(x, i, quotientDown(lo, hi, dLo, dHi), quotientUp(lo, hi, dLo, dHi));
    } else if (lo > 0 || hi < 0) {
      // d·x is at least `near` in size, so x lies outside (below, above). A zero end gives ±∞.
      const near = lo > 0 ? lo : -hi;
      const below = -divDown(near, Math.abs(lo > 0 ? dLo : dHi));
      const above = divDown(near, Math.abs(lo > 0 ? dHi : dLo));
      if (x.lo[i] > below || below === -Infinity) found = meet(x, i, above, Infinity);
      else if (x.hi[i] < above || above === Infinity) found = meet(x, i, -Infinity, below);
      else if (gaps) {
        gaps.lo[i] = below;
        gaps.hi[i] = above;
      }
    }
    if (found === "empty") return found;
    if (found === "undecided") outcome = found;
  }
  return outcome;
}

/**
 * One Krawczyk step on a preconditioned system: intersects the box `x`, in place, with
 * b + (I − a)·x. It loses no solution in the box.
 *
 * Source: Hansen and Walster (2004), formula (11.2.8), with both sums added.
 */
export function krawczyk(
  a: IntervalArray,
  b: IntervalArray,
  n: number,
  x: IntervalArray,
): StepOutcome {
  const defect = square(n * n);
  const image = vector(n);
  subtractFromIdentity(a, n, defect);
  multiplyIntervals(defect, x, n, n, 1, image);
  let outcome: StepOutcome = "interior";
  for (let i = 0; i < n; i++) {
    const found = meet(x, i, addDown(b.lo[i], image.lo[i]), addUp(b.hi[i], image.hi[i]));
    if (found === "empty") return found;
    if (found === "undecided") outcome = found;
  }
  return outcome;
}

/** Whether `m`, which has no positive entry off its diagonal, maps some v > 0 to mv > 0. */
function isMMatrix(m: Float64Array, inverse: IntervalArray, n: number): boolean {
  const v = sizes(n);
  for (let i = 0; i < n; i++) {
    v[i] = 0;
    for (let j = 0; j < n; j++) v[i] += inverse.hi[i * n + j];
  }
  const image = vector(n);
  multiplyIntervals({ lo: m, hi: m }, { lo: v, hi: v }, n, n, 1, image);
  for (let i = 0; i < n; i++) if (!(v[i] > 0 && image.lo[i] > 0)) return false;
  return true;
}

/**
 * Encloses the whole solution set in `out`, with no starting box. Where the midpoint of `a` is the
 * identity, as after {@link precondition}, this is the exact hull up to rounding.
 *
 * Guarantee: true proves that every matrix in `a` is nonsingular. False means that `a` was not shown
 * to be an H-matrix, and `out` is unspecified.
 *
 * Source: the Hansen-Bliek-Rohn formula in the form of Ning, Kearfott and Neumaier. With M the
 * comparison matrix, u = M⁻¹|b| and d = diag M⁻¹, xᵢ ∈ (bᵢ ± βᵢ)/(aᵢᵢ ± αᵢ) for αᵢ = Mᵢᵢ − 1/dᵢ and
 * βᵢ = uᵢ/dᵢ − |bᵢ|. Both are bounded from above here.
 */
export function hansenBliekRohn(
  a: IntervalArray,
  b: IntervalArray,
  n: number,
  out: IntervalArray,
): boolean {
  const m = comparison(n * n);
  for (let p = 0; p < n * n; p++) m[p] = -magnitudeAt(a, p);
  for (let p = 0; p < n * n; p += n + 1) m[p] = Math.max(a.lo[p], -a.hi[p], 0);
  const inverse = square(n * n);
  if (!(encloseInverse({ lo: m, hi: m }, n, inverse) && isMMatrix(m, inverse, n))) return false;
  const size = sizes(n);
  for (let i = 0; i < n; i++) size[i] = magnitudeAt(b, i);
  const point = { lo: size, hi: size };
  const others = vector(1);
  for (let i = 0, p = 0; i < n; i++, p += n + 1) {
    // uᵢ/dᵢ − |bᵢ| is the sum over j ≠ i of M⁻¹ᵢⱼ|bⱼ|/dᵢ, which does not cancel.
    dotInto(inverse, i * n, point, 0, 1, n, i, others, 0);
    const beta = divUp(others.hi[0], inverse.lo[p]);
    const alpha = subUp(m[p], divDown(1, inverse.hi[p]));
    const dLo = subDown(a.lo[p], alpha);
    const dHi = addUp(a.hi[p], alpha);
    if (!(inverse.lo[p] > 0 && (dLo > 0 || dHi < 0))) return false;
    const lo = subDown(b.lo[i], beta);
    const hi = addUp(b.hi[i], beta);
    out.lo[i] = quotientDown(lo, hi, dLo, dHi);
    out.hi[i] = quotientUp(lo, hi, dLo, dHi);
  }
  return true;
}
