// Operations on many intervals at once. An array of n intervals is a Float64Array of length 2n:
// lo, hi, lo, hi, … Results equal those of the main entry, bit for bit, on both backends.
// The ends are not checked: a pair with a NaN gives NaN or the empty set.
import { EncloseError } from "@enclose/core";
import { type Kernel, kernel } from "@enclose/wasm";
import { pos } from "./arithmetic.js";
import { BLOCK_BYTES, LEFT, LIST, type Loops, RESULT, RIGHT } from "./bulk-layout.js";
import { addInto, divInto, mulInto, sqrInto, sqrtInto, subInto } from "./endpoints/arithmetic.js";
import { expInto, logInto } from "./endpoints/monotone.js";
import type { BinaryInto, UnaryInto } from "./endpoints/store.js";
import { cosInto, sinInto } from "./endpoints/trigonometric.js";
import { bulkFused, bulkPlain } from "./generated/bulk.js";
import { elementaryKernel } from "./simd-functions.js";
import { between, type Interval } from "./value.js";

const kernels: Kernel<Loops<"add" | "sub" | "mul" | "div" | "sqr" | "sqrt">> =
  /* @__PURE__ */ kernel(bulkPlain, bulkFused);

/** The second operand of a function that has only one. */
const UNUSED: Float64Array = /* @__PURE__ */ new Float64Array(2);

/** Where a bulk operation writes. */
export interface BulkOptions {
  /** Takes the result, and is returned. It may be an operand, but must not overlap one otherwise. */
  readonly out?: Float64Array;
}

function checkArray(name: string, array: Float64Array): void {
  if (!(array instanceof Float64Array) || array.length % 2 !== 0) {
    const detail = `${name} must be a Float64Array of lo, hi pairs; pack makes one from intervals`;
    throw new EncloseError("invalid-argument", detail);
  }
}

/** The array for the result. An operand of one interval is used for every element. */
function prepare(x: Float64Array, y: Float64Array, { out }: BulkOptions): Float64Array {
  checkArray("x", x);
  checkArray("y", y);
  const length = x.length === 2 ? y.length : x.length;
  if (out) checkArray("out", out);
  if ((y.length !== length && y.length !== 2) || (out && out.length !== length)) {
    const sizes = [x, y, ...(out ? [out] : [])].map((array) => array.length / 2).join(", ");
    throw new EncloseError("dimension-mismatch", `the arrays hold ${sizes} intervals`);
  }
  return out ?? new Float64Array(length);
}

function scalarLoop(f: BinaryInto, x: Float64Array, y: Float64Array, out: Float64Array): void {
  const [xStep, yStep] = [x, y].map((array) => (array.length === 2 ? 0 : 2));
  for (let at = 0, i = 0, j = 0; at < out.length; at += 2, i += xStep, j += yStep) {
    f(out, at, x[i], x[i + 1], y[j], y[j + 1]);
    out[at] += 0;
    out[at + 1] += 0;
  }
}

/** Copies `count` doubles of an operand into the kernels' memory. */
function loadBlock(
  heap: Float64Array,
  at: number,
  from: Float64Array,
  start: number,
  count: number,
): void {
  if (from.length !== 2) heap.set(from.subarray(start, start + count), at);
  else if (start === 0) for (let i = 0; i < count; i++) heap[at + i] = from[i & 1];
}

/** Runs a loop of the kernel, with `f` for what it lists; or `f` alone, if there is no kernel. */
function run<Name extends string>(
  simd: Loops<Name> | undefined,
  name: Name,
  f: BinaryInto,
  x: Float64Array,
  y: Float64Array,
  options: BulkOptions,
): Float64Array {
  const out = prepare(x, y, options);
  if (!simd) {
    scalarLoop(f, x, y, out);
    return out;
  }
  const heap = new Float64Array(simd.memory.buffer);
  const list = new Int32Array(simd.memory.buffer, LIST);
  const [left, right, result] = [LEFT / 8, RIGHT / 8, RESULT / 8];
  for (let start = 0; start < out.length; start += BLOCK_BYTES / 8) {
    const count = Math.min(BLOCK_BYTES / 8, out.length - start);
    loadBlock(heap, left, x, start, count);
    if (y !== UNUSED) loadBlock(heap, right, y, start, count);
    const listed = simd[name](8 * count) / 4;
    for (let k = 0; k < listed; k++) {
      const i = list[k] / 8;
      f(heap, result + i, heap[left + i], heap[left + i + 1], heap[right + i], heap[right + i + 1]);
      heap[result + i] += 0;
      heap[result + i + 1] += 0;
    }
    out.set(heap.subarray(result, result + count), start);
  }
  return out;
}

/** x + y for each element, tightest. */
export function add(x: Float64Array, y: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "add", addInto, x, y, options);
}

/** x − y for each element, tightest. */
export function sub(x: Float64Array, y: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "sub", subInto, x, y, options);
}

/** x·y for each element, tightest. */
export function mul(x: Float64Array, y: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "mul", mulInto, x, y, options);
}

/** x/y for each element, tightest. */
export function div(x: Float64Array, y: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "div", divInto, x, y, options);
}

/** x² for each element, tightest. */
export function sqr(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "sqr", sqrInto, x, UNUSED, options);
}

/** √x for each element, tightest. */
export function sqrt(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(kernels.shared(), "sqrt", sqrtInto, x, UNUSED, options);
}

/** e^x for each element. Each end is the tightest or the next double. */
export function exp(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(elementaryKernel(), "exp", expInto, x, UNUSED, options);
}

/** ln x for each element. Each end is the tightest or the next double. */
export function log(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(elementaryKernel(), "log", logInto, x, UNUSED, options);
}

/** sin x for each element. Each end is the tightest or the next double. */
export function sin(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(elementaryKernel(), "sin", sinInto, x, UNUSED, options);
}

/** cos x for each element. Each end is the tightest or the next double. */
export function cos(x: Float64Array, options: BulkOptions = {}): Float64Array {
  return run(elementaryKernel(), "cos", cosInto, x, UNUSED, options);
}

/** Applies a function of the `endpoints` entry, such as `tanInto`, to each element. Not in SIMD. */
export function map(f: UnaryInto, x: Float64Array, options: BulkOptions = {}): Float64Array {
  const out = prepare(x, x, options);
  scalarLoop((to, at, lo, hi) => f(to, at, lo, hi), x, x, out);
  return out;
}

/** The array that holds these intervals. */
export function pack(intervals: readonly Interval[]): Float64Array {
  const array = new Float64Array(2 * intervals.length);
  intervals.forEach((x, i) => {
    const { lo, hi } = pos(x);
    array[2 * i] = lo;
    array[2 * i + 1] = hi;
  });
  return array;
}

/** The intervals that an array holds. */
export function unpack(x: Float64Array): Interval[] {
  checkArray("x", x);
  return Array.from({ length: x.length / 2 }, (_, i) => between(x[2 * i], x[2 * i + 1]));
}
export { simdFunctions } from "./simd-functions.js";
