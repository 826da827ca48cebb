// Questions about the data as written, answered in integers.
import { bitLength, type Rational, rationalOf } from "@enclose/core";
import { swapRows } from "../small/lu.js";
import { advance, beginStage, type LinearFailure } from "../work.js";
import { addRationals, exactBall } from "./scalar.js";
import type { Source } from "./source.js";

/** Whether the doubles `x` solve AX = B exactly. Intervals count as their midpoints. */
export function satisfies(a: Source, b: Source, x: Float64Array): boolean {
  const n = b.columns;
  const values = Array.from(x, rationalOf);
  const sums = new Array<Rational>(b.rows * n).fill({ num: 0n, den: 1n });
  b.each((i, j, entry, sign) => {
    sums[i * n + j] = addRationals(sums[i * n + j], exactBall(entry).mid, -sign);
  });
  a.each((i, k, entry, sign) => {
    if (entry === 0) return;
    const { num, den } = exactBall(entry).mid;
    for (let j = 0; j < n; j++) {
      const factor = values[k * n + j];
      if (factor.num === 0n) continue;
      const term = { num: num * factor.num, den: den * factor.den };
      sums[i * n + j] = addRationals(sums[i * n + j], term, sign);
    }
  });
  return sums.every(({ num }) => num === 0n);
}

/** The primes below 2^26, largest first. Products of two residues are exact in doubles. */
function* primes(): Generator<number, never> {
  for (let p = 67108863; ; p -= 2) {
    let divisor = 3;
    while (divisor < 8192 && p % divisor !== 0) divisor += 2;
    if (divisor >= 8192) yield p;
  }
}

/** 1/x modulo `p`, up to a multiple of `p`, by Euclid's algorithm. */
function reciprocal(x: number, p: number): number {
  let [r, next, s, t] = [p, ((x % p) + p) % p, 0, 1];
  while (next !== 0) {
    const q = Math.floor(r / next);
    [r, next, s, t] = [next, r - q * next, t, s - q * t];
  }
  return s;
}

/** The midpoints modulo `p`, or nothing if `p` divides a denominator. */
function residues(a: Source, p: number): Float64Array | undefined {
  const values = new Float64Array(a.rows * a.columns);
  const modulus = BigInt(p);
  const reciprocals = new Map<number, number>();
  a.each((i, j, entry, sign) => {
    if (entry === 0) return;
    const { num, den } = exactBall(entry).mid;
    const divisor = Number(den % modulus);
    const factor = reciprocals.get(divisor) ?? reciprocal(divisor, p);
    reciprocals.set(divisor, factor);
    const index = i * a.columns + j;
    values[index] = (values[index] + sign * Number(num % modulus) * factor) % p;
  });
  return reciprocals.has(0) ? undefined : values;
}

/** Whether the columns are independent modulo `p`. Residues stay below `p` in size. */
function hasFullRank(a: Float64Array, m: number, n: number, p: number): boolean {
  const inverse = 1 / p;
  for (let k = 0; k < n; k++) {
    let best = k;
    while (best < m && a[best * n + k] === 0) best++;
    if (best === m) return false;
    swapRows(a, n, k, best);
    const top = k * n;
    const unit = reciprocal(a[top + k], p);
    for (let row = top + n; row < m * n; row += n) {
      const factor = (a[row + k] * unit) % p;
      if (factor === 0) continue;
      for (let j = k + 1; j < n; j++) {
        const x = a[row + j] - factor * a[top + j];
        a[row + j] = x - p * Math.floor(x * inverse + 0.5);
      }
    }
    advance((m - k) * (n - k));
  }
  return true;
}

/**
 * A number of bits that bounds every n×n minor, once each row is multiplied by a common denominator.
 * A determinant is at most the product of its rows' sums of sizes.
 */
function minorBits(a: Source): number {
  const common = new Array<bigint>(a.rows).fill(1n);
  const sums = new Array<bigint>(a.rows).fill(0n);
  a.each((i, _, entry) => {
    const { num, den } = exactBall(entry).mid;
    // The denominator of this sum is a multiple of both.
    const sum = addRationals({ num: sums[i], den: common[i] }, { num: num < 0n ? -num : num, den });
    [sums[i], common[i]] = [sum.num, sum.den];
  });
  const bits = sums.map(bitLength).sort((x, y) => y - x);
  return bits.slice(0, a.columns).reduce((x, y) => x + y);
}

/** The most operations spent on turning evidence of singularity into a proof. */
const PROOF_EFFORT = 3e8;
const EVIDENCE = 3;

export interface Singularity extends LinearFailure {
  /** Whether it is proved, rather than all but certain. */
  readonly proved: boolean;
}

/**
 * Nothing if the columns of the midpoint of `a` are independent: full rank modulo one prime proves
 * that. A rank that falls short modulo primes whose product exceeds every minor proves them
 * dependent. Where that takes too many primes, three stand as evidence.
 */
export function singularity(a: Source): Singularity | undefined {
  const { rows: m, columns: n } = a;
  const cost = (m * n * n) / 3;
  const effort = cost + 200 * m * n;
  const supply = primes();
  let needed = Infinity;
  let found = 0;
  for (; found < needed && (found < EVIDENCE || needed * effort <= PROOF_EFFORT); ) {
    beginStage("testing for singularity", cost);
    const p = supply.next().value;
    const values = residues(a, p);
    if (values === undefined) continue;
    if (hasFullRank(values, m, n, p)) return undefined;
    // Each prime exceeds 2^25.
    if (found++ === 0 && effort <= PROOF_EFFORT) needed = Math.ceil(minorBits(a) / 25);
  }
  const proved = found >= needed;
  const fault = m === n ? "is singular" : "does not have full rank";
  const evidence = proved
    ? ""
    : ` modulo each of ${found} large primes, so almost surely it ${fault} outright`;
  return {
    status: "unverified",
    reason: "singular",
    advice: `The matrix ${fault}${evidence}. Look for rows or columns that depend on the others.`,
    proved,
  };
}

export function asFailure({ status, reason, advice }: Singularity): LinearFailure {
  return { status, reason, advice };
}
