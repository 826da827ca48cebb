// A preconditioner C = X·R with a proof that |I − CA| contracts, for every A in a staggered matrix.
// R is absent, one matrix, or a sum of them; X is the floating-point inverse of P ≈ RA.
import { exponent, mulUp, powerOfTwo, subUp, UNIT_ROUNDOFF } from "@enclose/eft";
import { type Inverted, invert, regularised } from "../dense/inverse.js";
import { multiplyFloats, productErrorFactor } from "../dense/product.js";
import { addUpper, largest, upperProduct } from "../dense/upper.js";
import type { Reading } from "../input/read.js";
import { exactProduct } from "../staggered/exact-product.js";
import { magnitudeOf, plain, type Staggered } from "../staggered/matrix.js";
import { beginStage, failure, type LinearFailure } from "../work.js";
import { type Contraction, findContraction, type Majorant } from "./contraction.js";

/** How the matrix was preconditioned: see docs/linear-algebra.md. */
export type SolveMethod = "fast" | "accurate" | "k-fold";

export interface Preconditioner {
  readonly method: SolveMethod;
  readonly x: Staggered;
  readonly r?: Staggered;
  readonly contraction: Contraction;
}

/** A matrix P with |RA − P| ≤ rounding + data, where `data` comes from the radius of A. */
interface Image {
  readonly p: Float64Array;
  readonly rounding: readonly Majorant[];
  readonly data: readonly Majorant[];
}

/** The majorant `factor·|M₁|·|M₂|⋯`, as a list that is empty if a matrix is absent. */
function chain(n: number, factor: number, ...matrices: (Float64Array | undefined)[]): Majorant[] {
  const present = matrices.filter((matrix) => matrix !== undefined);
  if (present.length < matrices.length) return [];
  const majorant: Majorant = (v, columns) => {
    const w = present.reduceRight((w, matrix) => upperProduct(matrix, w, n, n, columns), v);
    return factor === 1 ? w : addUpper(new Float64Array(w.length), w, factor);
  };
  return [majorant];
}

/** The majorant of the matrix whose entries are all `count`·2^-1074: what underflow can lose. */
function underflow(n: number, count: number): Majorant {
  return (v, columns) => {
    const sums = upperProduct(new Float64Array(n).fill(count), v, 1, n, columns);
    const row = sums.map((sum) => mulUp(sum, Number.MIN_VALUE));
    return v.map((_, p) => row[p % columns]);
  };
}

function total(terms: readonly Majorant[]): Majorant {
  return (v, columns) =>
    terms.reduce<Float64Array>(
      (sum, term) => addUpper(sum, term(v, columns)),
      v.map(() => 0),
    );
}

/**
 * Splits each row, or column, into leading bits and the rest, exactly. The leading parts of a line
 * are multiples of a power of two, at least 2^-500, and at most 2^bits times it.
 */
function splitLines(a: Float64Array, n: number, bits: number, byRow: boolean): Float64Array[] {
  const most = new Float64Array(n);
  for (let i = 0, p = 0; i < n; i++) {
    for (let j = 0; j < n; j++, p++) {
      const line = byRow ? i : j;
      if (Math.abs(a[p]) > most[line]) most[line] = Math.abs(a[p]);
    }
  }
  const rounders = most.map((x) => 1.5 * powerOfTwo(Math.max(exponent(x) + 1 - bits, -500) + 52));
  const [head, tail] = [new Float64Array(n * n), new Float64Array(n * n)];
  for (let i = 0, p = 0; i < n; i++) {
    for (let j = 0; j < n; j++, p++) {
      const rounder = rounders[byRow ? i : j];
      head[p] = a[p] + rounder - rounder;
      tail[p] = a[p] - head[p];
    }
  }
  return [head, tail];
}

/**
 * R·A from three products, about 21 bits better than one. With R = R₁ + R₂ and A₀ = A₁ + A₂ split so
 * that R₁A₁ is exact, only R₁A₂ + R₂A₀ is rounded, and then the sum of the two. The second part of A
 * joins A₂, which rounds by u·|A₂|.
 */
function splitImage(r: Float64Array, a: Staggered, n: number): Image {
  const bits = 52 - exponent(n);
  const [r1, r2] = splitLines(r, n, bits >> 1, true);
  const [a1, a2] = splitLines(a.parts[0], n, bits - (bits >> 1), false);
  const [a0, second, ...rest] = a.parts;
  if (second) for (let i = 0; i < n * n; i++) a2[i] += second[i];
  const p = multiplyFloats(r1, a1, n, n, n);
  const small = multiplyFloats(r2, a0, n, n, n, multiplyFloats(r1, a2, n, n, n, a1.fill(0)));
  for (let i = 0; i < n * n; i++) p[i] += small[i];
  const gamma = productErrorFactor(n, 2);
  const rounding = [
    ...chain(n, gamma + UNIT_ROUNDOFF, r1, a2),
    ...chain(n, gamma, r2, a0),
    ...chain(n, UNIT_ROUNDOFF, p),
    ...chain(n, 1, r2, second),
    ...rest.flatMap((part) => chain(n, 1, r, part)),
    underflow(n, 2 * n),
  ];
  return { p, rounding, data: chain(n, 1, r, a.radius) };
}

function exactImage(r: Staggered, a: Staggered, n: number): Image {
  const { parts, radius } = exactProduct(r, a, 1);
  const data = chain(n, 1, a.radius && magnitudeOf(r), a.radius);
  return { p: parts[0], rounding: chain(n, 1, radius), data };
}

/** Refinement gains at least two bits a step below this rate; above it, escalating is better. */
const GOOD_RATE = 0.25;

/**
 * |I − X·RA| ≤ |I − fl(XP)| + |X|·(γ|P| + |RA − P|) + underflow. If that does not contract though it
 * would without the intervals in A, more precision cannot help.
 */
function prove(
  { p, rounding, data }: Image,
  { inverse: x, spare }: Inverted,
  n: number,
  wide: boolean,
): Contraction | "too-wide" | undefined {
  const errors = [...chain(n, productErrorFactor(n), p), ...rounding];
  const through =
    (terms: readonly Majorant[]): Majorant =>
    (v, columns) =>
      upperProduct(x, total(terms)(v, columns), n, n, columns);
  // The product is not worth forming if its error bound alone is too large.
  if (!findContraction(through(errors), n, GOOD_RATE)) return undefined;
  beginStage("proving the inverse", n * n * n);
  const defect = multiplyFloats(x, p, n, n, n, spare.fill(0));
  for (let i = 0; i < n * n; i += n + 1)
    defect[i] = Math.max(subUp(defect[i], 1), subUp(1, defect[i]));
  const majorant = (terms: readonly Majorant[]): Majorant =>
    total([...chain(n, 1, defect), through(terms), underflow(n, n)]);
  const whole = majorant([...errors, ...data]);
  if (!wide) return findContraction(whole, n, GOOD_RATE);
  // Rounding must be small beside the intervals, or it would inflate the result.
  if (!findContraction(majorant(errors), n, 1 / 1024)) return undefined;
  return findContraction(whole, n, 1) ?? "too-wide";
}

/** Each pass gains about 1e13 to 1e16 in condition, and doubles end at 1e308. */
const MAX_PASSES = 30;

/**
 * Tries ever more precise preconditioners until one is proved. `matrix(parts)` gives A to at least
 * that many parts; `diagnose` is asked once, before costly passes, whether they are hopeless.
 *
 * The passes are those of Rump, "Inversion of Extremely Ill-Conditioned Matrices in Floating-Point"
 * (2009), Algorithm 3.10, with a proof in place of its stopping test.
 */
export function precondition(
  matrix: (parts: number) => Reading,
  diagnose: () => LinearFailure | undefined,
): Preconditioner | LinearFailure {
  let r: Staggered | undefined;
  let diagnosed = false;
  const hopeless = (): LinearFailure | undefined => {
    if (diagnosed) return undefined;
    diagnosed = true;
    return diagnose();
  };
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const a = matrix(Math.max(2, pass + 1));
    const n = a.rows;
    const method = pass === 0 ? "fast" : pass === 1 ? "accurate" : "k-fold";
    let image: Image;
    if (r === undefined) {
      const rounding = a.parts.slice(1).flatMap((part) => chain(n, 1, part));
      image = { p: a.parts[0], rounding, data: chain(n, 1, a.radius) };
    } else {
      beginStage(`multiplying, pass ${pass + 1}`, (pass === 1 ? 3 : 12 * pass) * n * n * n);
      image = pass === 1 ? splitImage(r.parts[0], a, n) : exactImage(r, a, n);
    }
    if (!(largest(image.p) < Infinity)) break;
    beginStage(pass === 0 ? "inverting" : `inverting, pass ${pass + 1}`, n * n * n);
    const first = invert(image.p, n);
    const verdict = first ? undefined : hopeless();
    if (verdict) return verdict;
    const inverted = regularised(image.p, n, first);
    if (inverted === undefined) break;
    const x = plain(n, n, inverted.inverse);
    const contraction = prove(image, inverted, n, a.wide === true);
    if (contraction === "too-wide") return failure(contraction);
    if (contraction) return { method, x, r, contraction };
    const late = pass > 0 ? hopeless() : undefined;
    if (late) return late;
    beginStage(`correcting the inverse, pass ${pass + 1}`, 12 * pass * n * n * n);
    r = r ? { ...exactProduct(x, r, pass + 1), radius: undefined } : x;
  }
  return hopeless() ?? failure("ill-conditioned");
}
