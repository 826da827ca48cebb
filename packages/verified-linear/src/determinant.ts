import { type Bounds, bitLength, type Rational, rationalOf, roundRational } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { exponent } from "@enclose/eft";
import { diagonalOf, isSwamped, offDiagonal, precisionsFor, transform } from "./congruence.js";
import { factor, invertLower, retryPerturbed, transpose } from "./dense/inverse.js";
import { upperProduct } from "./dense/upper.js";
import { asFailure, singularity } from "./input/exact.js";
import { read } from "./input/read.js";
import { addRationals } from "./input/scalar.js";
import { type Source, squareSource } from "./input/source.js";
import type { Matrix } from "./input/types.js";
import { exactEntry } from "./output.js";
import { allFinite, swapRows } from "./small/lu.js";
import { isFiniteThroughout, plain, type Staggered } from "./staggered/matrix.js";
import { equilibrate, scaleInPlace } from "./staggered/scale.js";
import { failure, type LinearFailure, type LinearOptions, supervise } from "./work.js";

export interface Determinant {
  readonly status: "verified";
  /** Determinants often leave the range of doubles; an end is then infinite or zero. */
  readonly value: Bounds;
  /** The determinant also lies in `significand`·2^`exponent`, whatever its size. */
  readonly significand: Bounds;
  readonly exponent: number;
}

/** The determinant lies between `ends`·2^shift, given in either order. */
interface Estimate {
  readonly ends: readonly Rational[];
  readonly shift: number;
}

const times = (x: Rational, y: Rational): Rational => ({ num: x.num * y.num, den: x.den * y.den });
const shifted = ({ num, den }: Rational, k: number): Rational =>
  k >= 0 ? { num: num << BigInt(k), den } : { num, den: den << BigInt(-k) };
const ONE: Rational = { num: 1n, den: 1n };

/**
 * det B = det D·det(I + E). The eigenvalues λ of E sum to zero, and Σ|λ|² ≤ ‖E‖F² ≤ t. For t ≤ 1/4,
 * |log(1 + λ) − λ| ≤ |λ|², so |log det(I + E)| ≤ t, and det(I + E) lies in [1 − t, 1/(1 − t)].
 */
function nearDiagonal(b: Staggered, t: number, sign: number): Rational[] {
  const diagonal = diagonalOf(b);
  const { num, den } = addRationals(ONE, rationalOf(t), -1);
  let inner = { num: BigInt(sign) * num, den };
  let outer = { num: BigInt(sign) * den, den: num };
  for (let i = 0; i < b.rows; i++) {
    const { mid, reach } = exactEntry(diagonal, i);
    const outward = mid.num < 0n ? -1 : 1;
    inner = times(inner, addRationals(mid, reach, -outward));
    outer = times(outer, addRationals(mid, reach, outward));
  }
  return [inner, outer];
}

/** Factors of determinant `sign` and 1 that bring `a` close to diagonal, from its LU factors. */
function diagonalisers(a: Float64Array, n: number) {
  const pivots = factor(a, n);
  if (pivots === undefined) return undefined;
  const left = transpose(invertLower(a, n), n, n);
  let sign = 1;
  for (let k = n - 1; k >= 0; k--) {
    swapRows(left, n, k, pivots[k]);
    if (pivots[k] !== k) sign = -sign;
  }
  const unitUpper = a.map((x, p) => x / a[Math.floor(p / n) * (n + 1)]);
  const right = invertLower(transpose(unitUpper, n, n), n);
  if (!(allFinite(left) && allFinite(right))) return undefined;
  return {
    sign,
    left: plain(n, n, transpose(left, n, n)),
    right: plain(n, n, transpose(right, n, n)),
  };
}

/** 2^-64. */
const SETTLED = 5.421010862427522e-20;

/** Diagonalises `a`, which it overwrites, at one precision. */
function estimate(a: Staggered, parts: number): Estimate | undefined {
  const n = a.rows;
  let [b, sign, shift, least] = [a, 1, 0, 0.25];
  let best: Estimate | undefined;
  for (let pass = 0; pass <= 2 * parts; pass++) {
    const e = offDiagonal(b);
    const t = e ? upperProduct(e, e, 1, n * n, 1)[0] : Infinity;
    if (t < least) best = { ends: nearDiagonal(b, t, sign), shift };
    if (best && !(t > SETTLED && t < least / 1.25)) break;
    if (best) least = t;
    const shifts = equilibrate(b);
    for (let i = 0; i < n; i++) shift -= shifts.rows[i] + shifts.columns[i];
    if (isSwamped(scaleInPlace(b, shifts))) break;
    const step =
      diagonalisers(b.parts[0].slice(), n) ??
      retryPerturbed(b.parts[0], (copy) => diagonalisers(copy, n));
    if (step === undefined) break;
    sign *= step.sign;
    b = transform(step.left, b, step.right, parts);
    if (!isFiniteThroughout(b)) break;
  }
  return best;
}

function round({ ends, shift }: Estimate, by: number): Bounds {
  const values = ends.map((end) => shifted(end, shift - by));
  return {
    lo: Math.min(...values.map((x) => roundRational(x, "down"))) + 0,
    hi: Math.max(...values.map((x) => roundRational(x, "up"))) + 0,
  };
}

function exactly(x: number): Determinant {
  return x === 0
    ? { status: "verified", value: { lo: 0, hi: 0 }, significand: { lo: 0, hi: 0 }, exponent: 0 }
    : report({ ends: [rationalOf(x)], shift: 0 });
}

function report(found: Estimate): Determinant {
  const [{ num, den }] = found.ends;
  const rough = found.shift + bitLength(num) - bitLength(den);
  const { lo, hi } = round(found, rough);
  const power = rough + exponent(Math.max(-lo, hi));
  return {
    status: "verified",
    value: round(found, 0),
    significand: round(found, power),
    exponent: power,
  };
}

/** Whether the ends agree to 58 bits. */
function isTight({ ends: [x, y] }: Estimate): boolean {
  const gap = addRationals(x, y, -1);
  return gap.num === 0n || bitLength(gap.num * x.den) + 58 < bitLength(x.num * gap.den);
}

function enclose(source: Source): Determinant | LinearFailure {
  const first = read(source, 2);
  const integral = !first.radius && first.parts.every((part) => part.every(Number.isInteger));
  let best: Estimate | undefined;
  for (const parts of precisionsFor(first).slice(1)) {
    best = estimate(read(source, parts), parts) ?? best;
    if (best && (first.wide || isTight(best))) break;
    const singular = best || first.wide || parts > 2 ? undefined : singularity(source);
    if (singular) return singular.proved ? exactly(0) : asFailure(singular);
  }
  if (best === undefined) return failure(first.wide ? "too-wide" : "ill-conditioned");
  const result = report(best);
  const whole = Math.ceil(result.value.lo);
  return integral && whole === Math.floor(result.value.hi) ? exactly(whole) : result;
}

/**
 * Encloses the determinant of every matrix in `a`: to one or two ulps for exact data, whatever the
 * conditioning, and as a point for an integer matrix whose determinant is below 2^51. A singular
 * matrix gives zero where that is cheap to prove, and otherwise the reason `"singular"`.
 */
export function determinant(a: Matrix, options: LinearOptions = {}): Determinant | LinearFailure {
  checkOptions(options, ["timeLimit", "onProgress", "signal"]);
  const source = squareSource("A", a);
  return supervise(options, () => enclose(source));
}
