// One pass of Sum2 or Dot2, with a running bound on what it loses.
//
// In eight lanes the a-priori bounds of Ogita, Rump and Oishi still hold. Their proofs use only the
// depth of two summation trees: that of the terms, and that of the rounding errors. Additions of
// zero are exact, and for n ≥ SIMD_FROM each tree is at most n/8 + 18 < n − 1 deep.
import { addUp, MIN_NORMAL, productError, sumError, UNIT_ROUNDOFF } from "@enclose/eft";
import { kernel } from "@enclose/wasm";
import { fused, plain } from "./generated/compensated.js";
import { commonLength, copyChunk, entry, lengthOf } from "./input.js";
import { CHUNK, FIRST, LANES, SECOND, STATE, STATE_LENGTH } from "./layout.js";

/** `hi + lo` is within `radius` of the exact value, if all three are finite. */
export interface Estimate {
  readonly hi: number;
  readonly lo: number;
  readonly radius: number;
}

type Loop = "sum" | "sumTracked" | "dot" | "dotTracked";
type Exports = Record<Loop, (count: number) => void> & { memory: WebAssembly.Memory };

const SIMD_FROM = 64;
const TWO_MINUS_968 = 4.008336720017946e-292;

const simd = /* @__PURE__ */ kernel<Exports>(plain, fused);
let views: Record<"first" | "second" | "state", Float64Array> | undefined;
/** Reading an entry can run a getter that sums too. It must then leave the kernel's memory alone. */
let busy = false;

// The scalar loops measure each error of `lo` exactly, so a radius of zero proves that `hi + lo` is
// the exact value, and ties are decided. Their total, `lost`, has under 2^50 roundings, each by a
// factor 1 − u at worst, so twice it is an upper bound.

function scalarSum(values: ArrayLike<number>, n: number): Estimate {
  let hi = 0;
  let lo = 0;
  let lost = 0;
  for (let i = 0; i < n; i++) {
    const term = entry(values, i, "values");
    const nextHi = hi + term;
    const error = sumError(hi, term, nextHi);
    const nextLo = lo + error;
    lost += Math.abs(sumError(lo, error, nextLo));
    hi = nextHi;
    lo = nextLo;
  }
  return { hi, lo, radius: 2 * lost };
}

function scalarDot(x: ArrayLike<number>, y: ArrayLike<number>, n: number): Estimate {
  let hi = 0;
  let lo = 0;
  let lost = 0;
  for (let i = 0; i < n; i++) {
    const a = entry(x, i, "x");
    const b = entry(y, i, "y");
    const term = a * b;
    const termError = productError(a, b, term);
    // So small a product is split with an error of up to 5·2^-1074.
    if (Math.abs(term) < TWO_MINUS_968 && a !== 0 && b !== 0) lost += MIN_NORMAL;
    const nextHi = hi + term;
    const addError = sumError(hi, term, nextHi);
    const error = addError + termError;
    const nextLo = lo + error;
    lost += Math.abs(sumError(addError, termError, error)) + Math.abs(sumError(lo, error, nextLo));
    hi = nextHi;
    lo = nextLo;
  }
  return { hi, lo, radius: 2 * lost };
}

function inLanes(
  exports: Exports,
  loop: Loop,
  x: ArrayLike<number>,
  y?: ArrayLike<number>,
): Estimate {
  views ??= {
    first: new Float64Array(exports.memory.buffer, 8 * FIRST, CHUNK),
    second: new Float64Array(exports.memory.buffer, 8 * SECOND, CHUNK),
    state: new Float64Array(exports.memory.buffer, 8 * STATE, STATE_LENGTH),
  };
  const { first, second, state } = views;
  const run = exports[loop];
  const n = x.length;
  state.fill(0);
  busy = true;
  try {
    for (let start = 0; start < n; start += CHUNK) {
      let count = Math.min(CHUNK, n - start);
      copyChunk(x, start, count, first, y ? "x" : "values");
      if (y) copyChunk(y, start, count, second, "y");
      for (; count % LANES !== 0; count++) first[count] = second[count] = 0;
      run(count);
    }
  } finally {
    busy = false;
  }
  let hi = 0;
  let lo = 0;
  let sizes = state[2 * LANES] + state[2 * LANES + 1];
  for (let j = 0; j < LANES; j++) {
    const nextHi = hi + state[j];
    lo += sumError(hi, state[j], nextHi) + state[LANES + j];
    sizes += Math.abs(lo);
    hi = nextHi;
  }
  if (loop === "sum" || loop === "dot") return { hi, lo, radius: Infinity };
  // A correction c becomes c' = fl(c + t), where t is a rounded sum of two. That errs by at most
  // u|c'| + u|t|, and |t| ≤ |c| + (1 + u)|c'|, so all steps together err by (3 + u)u·Σ|c'|.
  // `sizes` has under 2^50 roundings, so it is above 7/8 of Σ|c'|, and 4u·sizes is a bound. The
  // error is a multiple of 2^-1074, so it stays one if that product underflows. Each of the n
  // split products may be off by 5·2^-1074 more.
  return { hi, lo, radius: addUp(4 * UNIT_ROUNDOFF * sizes, y ? n * MIN_NORMAL : 0) };
}

/** Sum2 before its last addition. Unless `tracked`, the radius may be infinite. */
export function estimateSum(values: ArrayLike<number>, tracked: boolean): Estimate {
  const n = lengthOf(values, "values");
  const exports = n >= SIMD_FROM && !busy && simd.shared();
  return exports ? inLanes(exports, tracked ? "sumTracked" : "sum", values) : scalarSum(values, n);
}

/** Dot2 before its last addition. Unless `tracked`, the radius may be infinite. */
export function estimateDot(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  tracked: boolean,
): Estimate {
  const n = commonLength(x, y);
  const exports = n >= SIMD_FROM && !busy && simd.shared();
  return exports ? inLanes(exports, tracked ? "dotTracked" : "dot", x, y) : scalarDot(x, y, n);
}
