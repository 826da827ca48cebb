// Arguments over each function's whole range, and the comparison with the reference.
import { rank, reference, seededRandom, step } from "@enclose/oracle";
import * as I from "../src/index.js";

const everywhere = () => true;
const positive = (x) => x > 0;

/** For each function: its domain, and its inverse, which gives arguments whose value is almost a double. */
export const unary = {
  exp: [everywhere, Math.log],
  exp2: [everywhere, Math.log2],
  exp10: [everywhere, Math.log10],
  expm1: [everywhere, Math.log1p],
  log: [positive, Math.exp],
  log2: [positive, (y) => 2 ** y],
  log10: [positive, (y) => 10 ** y],
  log1p: [(x) => x > -1, Math.expm1],
  sin: [everywhere, Math.asin],
  cos: [everywhere, Math.acos],
  tan: [everywhere, Math.atan],
  asin: [(x) => Math.abs(x) <= 1, Math.sin],
  acos: [(x) => Math.abs(x) <= 1, Math.cos],
  atan: [everywhere, Math.tan],
  sinh: [everywhere, Math.asinh],
  cosh: [everywhere, Math.acosh],
  tanh: [everywhere, Math.atanh],
  asinh: [everywhere, Math.sinh],
  acosh: [(x) => x >= 1, Math.cosh],
  atanh: [(x) => Math.abs(x) < 1, Math.tanh],
};

/** Doubles of every exponent, moderate ones, and ones next to 1, to multiples of π/2 and to overflow. */
export function sampler(seed) {
  const random = seededRandom(seed);
  const whole = (from, to) => from + Math.floor(random() * (to - from + 1));
  const sized = (from, to) => (random() < 0.5 ? -1 : 1) * (1 + random()) * 2 ** whole(from, to);
  const kinds = [
    () => sized(-1074, 1023),
    () => sized(-60, 60),
    () => sized(-12, 3),
    () => sized(-3, 10),
    () => (random() - 0.5) * 1500,
    () => Math.sign(random() - 0.3) * (1 + sized(-53, -1)),
    () => step(Math.round(sized(0, 30)) * (Math.PI / 2), whole(-2, 2)),
    () => whole(-4096, 4096) * 2 ** whole(-40, 0),
  ];
  return () => kinds[whole(0, kinds.length - 1)]();
}

const LAST = rank(Number.MAX_VALUE);

/** The ranks of a fraction rounded down and up: `down()` and `up()`, at one division. */
export function places({ num, den }) {
  if (num === 0n) return [0n, 0n];
  if (num < 0n)
    return places({ num: -num, den })
      .map((place) => -place)
      .reverse();
  const scale = 64 + 4 * (den.toString(16).length - num.toString(16).length);
  const [a, b] = scale < 0 ? [num, den << BigInt(-scale)] : [num << BigInt(scale), den];
  const quotient = a / b;
  const last = Math.max(quotient.toString(2).length - 53 - scale, -1074);
  const dropped = BigInt(last + scale);
  const place = (quotient >> dropped) + (BigInt(last + 1074) << 52n);
  const isDouble = BigInt.asUintN(last + scale, quotient) === 0n && quotient * b === a;
  return place > LAST ? [LAST, LAST + 1n] : [place, isDouble ? place : place + 1n];
}

/** How many doubles each end lies outside the tightest enclosure. Negative means a miss. */
function excess(result, truth) {
  // The reference is not exact, so an exact result is compared within its accuracy.
  if (result.lo === result.hi) {
    const agrees = truth
      .sub(result.lo)
      .abs()
      .mul(2n ** 140n)
      .atMost(truth.abs());
    return agrees ? [0, 0] : [-1, -1];
  }
  const [down, up] = places(truth);
  return [down - rank(result.lo), rank(result.hi) - up].map(Number);
}

function* cases(name, seed) {
  const draw = sampler(seed);
  for (let i = 0; ; i++) {
    const [x, y] = [draw(), draw()];
    if (x === 0 || y === 0) continue;
    if (name === "atan2")
      yield [[y, x], I.atan2(I.interval(y), I.interval(x)), reference.atan2(y, x)];
    else if (name in unary) {
      const [inDomain, inverse] = unary[name];
      const a = i % 4 === 0 ? inverse(x) : x;
      if (Number.isFinite(a) && inDomain(a))
        yield [[a], I[name](I.interval(a)), reference[name](a)];
    } else {
      const base = Math.abs(x);
      // Half of the exponents are chosen to keep the power within range.
      const real = i % 2 && base !== 1 ? (y % 760) / Math.log(base) : y;
      const n = Math.round(name === "rootn" ? y % 1000 : real) || 3;
      const point = I.interval(base);
      if (name === "pow")
        yield [[base, real], I.pow(point, I.interval(real)), reference.pow(base, real)];
      else if (name === "pown") yield [[base, n], I.pown(point, n), reference.pow(base, n)];
      else yield [[base, n], I.rootn(point, n), reference.root(base, n)];
    }
  }
}

export const names = [...Object.keys(unary), "atan2", "pow", "pown", "rootn"];

/** The arguments with a miss or an end more than one double out, and how many were not tightest. */
export function survey(name, count, seed) {
  const faults = [];
  let loose = 0;
  let done = 0;
  for (const [args, result, truth] of cases(name, seed)) {
    const ends = excess(result, truth);
    if (!ends.every((end) => end === 0 || end === 1)) faults.push({ args, result, ends });
    else if (ends.includes(1)) loose++;
    if (++done === count || faults.length === 5) return { faults, loose };
  }
}
