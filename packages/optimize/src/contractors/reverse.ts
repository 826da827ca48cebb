// The backward steps that generated code leaves to JavaScript. Each finds the node's narrowed value c
// in slot 0, the operand x in slot 1, the node's forward value in slot 2 and any other operand in
// slot 3. It leaves in slot 0 an interval that holds every member of x that can give a value in c.
import type { Host, Node } from "@enclose/expression/compiler";
import { coshRev, type Interval, powRev1, powRev2, tanRev } from "@enclose/interval-nearest";
import * as ends from "@enclose/interval-nearest/endpoints";

const TURN = 2 * Math.PI;
/** Guesses are moved outward by this much, so that their check nearly always passes. */
const NUDGE = 2e-15;
/** Where checks write: past the four slots. */
const work = /* @__PURE__ */ new Float64Array(2);

const slot = (m: Float64Array, k: number): Interval =>
  ({ lo: m[2 * k], hi: m[2 * k + 1] }) as Interval;

function give(m: Float64Array, lo: number, hi: number): void {
  m[0] = lo;
  m[1] = hi;
}

/** Skips `host` where c is still the forward value, and so says nothing about x. */
function ifNarrowed(host: Host): Host {
  return (m) => {
    if (m[0] <= m[4] && m[1] >= m[5]) give(m, m[2], m[3]);
    else host(m);
  };
}

function inverse(into: ends.UnaryInto): Host {
  return (m) => into(m, 0, m[0], m[1]);
}

/** The inverse of a function with a restricted domain, which narrows x to that domain in any case. */
function inverseWithin(into: ends.UnaryInto, lo: number, hi: number): Host {
  const host = ifNarrowed(inverse(into));
  return (m) => {
    host(m);
    give(m, Math.max(m[0], lo), Math.min(m[1], hi));
  };
}

function general(reverse: (c: Interval, x: Interval, other: Interval) => Interval): Host {
  return ifNarrowed((m) => {
    const { lo, hi } = reverse(slot(m, 0), slot(m, 1), slot(m, 3));
    give(m, lo, hi);
  });
}

/**
 * A point up to which the wave misses [cLo, cHi], from `lo` on, or +∞ if it does so on all of
 * [lo, hi]. The untrusted `Math.asin` only proposes the point; an interval evaluation proves it.
 */
function firstEntry(cosine: boolean, cLo: number, cHi: number, lo: number, hi: number): number {
  const alpha = Math.asin(Math.max(cLo - NUDGE * Math.abs(cLo), -1));
  const beta = Math.asin(Math.min(cHi + NUDGE * Math.abs(cHi), 1));
  // The sine lies in c on [α, β] and on [π − β, π − α], and the cosine a quarter turn earlier.
  const shift = cosine ? Math.PI / 2 : 0;
  const rising = alpha + TURN * Math.ceil((lo + shift - beta) / TURN);
  const falling = Math.PI - beta + TURN * Math.ceil((lo + shift - Math.PI + alpha) / TURN);
  const guess = Math.min(rising, falling) - shift;
  const entry = Math.min(guess - NUDGE * (Math.abs(guess) + shift), hi);
  if (!(entry > lo)) return lo;
  (cosine ? ends.cosInto : ends.sinInto)(work, 0, lo, entry);
  if (!(work[0] > cHi || work[1] < cLo)) return lo;
  return entry < hi ? entry : Infinity;
}

function wave(cosine: boolean): Host {
  return ifNarrowed((m) => {
    const lo = firstEntry(cosine, m[0], m[1], m[2], m[3]);
    // The upper end is the lower end of the mirror image: the cosine is even and the sine odd.
    const cLo = cosine ? m[0] : -m[1];
    const cHi = cosine ? m[1] : -m[0];
    give(m, lo, lo > m[3] ? m[3] : -firstEntry(cosine, cLo, cHi, -m[3], -lo));
  });
}

/** An upper bound on the odd root of `c`: a guess by `**`, which an interval power confirms. */
function oddRootAbove(c: number, n: number): number {
  if (c === 0 || c === Infinity) return c;
  const guess = Math.sign(c) * Math.abs(c) ** (1 / n) * (1 + Math.sign(c) * NUDGE);
  ends.pownInto(work, 0, guess, guess, n);
  if (work[0] >= c) return guess;
  ends.rootnInto(work, 0, c, c, n);
  return work[1];
}

/** The n-th root of slot 0, for an odd n > 1, unless slot 0 is still slot 1: then the whole line. */
export function oddRoot(n: number): Host {
  return (m) => {
    const lo = m[0] > m[2] ? -oddRootAbove(-m[0], n) : -Infinity;
    give(m, lo, m[1] < m[3] ? oddRootAbove(m[1], n) : Infinity);
  };
}

const powerBase = /* @__PURE__ */ general((c, x, b) => powRev1(b, c, x));

/** The step from a node to its first (0) or second (1) operand, if there is one that narrows. */
export function reverseHost(op: Node["op"], operand: number): Host | undefined {
  switch (op) {
    case "exp":
      return ifNarrowed(inverse(ends.logInto));
    case "expm1":
      return ifNarrowed(inverse(ends.log1pInto));
    case "sinh":
      return ifNarrowed(inverse(ends.asinhInto));
    case "tanh":
      return ifNarrowed(inverse(ends.atanhInto));
    case "asinh":
      return ifNarrowed(inverse(ends.sinhInto));
    case "atan":
      return ifNarrowed(inverse(ends.tanInto));
    case "log":
      return inverseWithin(ends.expInto, 0, Infinity);
    case "log1p":
      return inverseWithin(ends.expm1Into, -1, Infinity);
    case "asin":
      return inverseWithin(ends.sinInto, -1, 1);
    case "acos":
      return inverseWithin(ends.cosInto, -1, 1);
    case "atanh":
      return inverseWithin(ends.tanhInto, -1, 1);
    case "acosh":
      return inverseWithin(ends.coshInto, 1, Infinity);
    case "sin":
    case "cos":
      return wave(op === "cos");
    case "tan":
      return general((c, x) => tanRev(c, x));
    case "cosh":
      return general((c, x) => coshRev(c, x));
    case "pow":
      if (operand === 1) return general((c, y, a) => powRev2(a, c, y));
      return (m) => {
        powerBase(m);
        m[0] = Math.max(m[0], 0);
      };
    // x decides a minimum or a maximum that the other operand cannot reach.
    case "min":
      return (m) => give(m, m[0], m[6] > m[1] ? m[1] : Infinity);
    case "max":
      return (m) => give(m, m[7] < m[0] ? m[0] : -Infinity, m[1]);
    // −1 is the only value at a negative x, and 1 at a positive x.
    case "sign":
    case "dabs":
      return (m) => give(m, m[0] > -1 ? 0 : -Infinity, m[1] < 1 ? 0 : Infinity);
    default:
      return undefined;
  }
}
