// Double-double operations over whole arrays, in SIMD. Each element has the bound and the special
// values of the function of the same name in @enclose/expansions/double-double.
import { EncloseError } from "@enclose/core";
import { kernel } from "@enclose/wasm";
import { BLOCK, COLUMNS } from "./array-layout.js";
import * as scalar from "./double-double.js";
import { fusedArrays, plainArrays } from "./generated/arrays.js";

/** Element `i` is the double-double `[hi[i], lo[i]]`. */
export interface DoubleDoubleArray {
  readonly hi: Float64Array;
  readonly lo: Float64Array;
}

export interface ArrayOptions {
  /** Where to put the result. It may be an operand, but must not overlap one at another offset. */
  readonly out?: DoubleDoubleArray;
}

type Name = "add" | "sub" | "mul" | "div" | "sqrt";
type Exports = Record<Name, (bytes: number) => number> & { memory: WebAssembly.Memory };
type Binary = (x: scalar.DoubleDouble, y: scalar.DoubleDouble) => scalar.DoubleDouble;

const kernels = /* @__PURE__ */ kernel<Exports>(plainArrays, fusedArrays);
let columns: Float64Array[] | undefined;

/** An array of `source` zeros, or of the given doubles and double-doubles. */
export function doubleDoubleArray(
  source: number | ArrayLike<number | scalar.DoubleDouble>,
): DoubleDoubleArray {
  const length = typeof source === "number" ? source : source?.length;
  if (!(Number.isInteger(length) && length >= 0)) {
    throw new EncloseError("invalid-argument", `expected a length or an array, not ${source}`);
  }
  const result = { hi: new Float64Array(length), lo: new Float64Array(length) };
  for (let i = 0; typeof source !== "number" && i < length; i++) {
    const value = source[i];
    if (typeof value === "number") result.hi[i] = value;
    else if (Array.isArray(value) && value.length === 2) [result.hi[i], result.lo[i]] = value;
    else throw new EncloseError("invalid-argument", `element ${i} is no number or double-double`);
  }
  return result;
}

function checkArray(array: DoubleDoubleArray, name: string, length?: number): void {
  if (!(array?.hi instanceof Float64Array && array.lo instanceof Float64Array)) {
    throw new EncloseError("invalid-argument", `${name} must be {hi, lo}, two Float64Arrays`);
  }
  if (array.lo.length !== array.hi.length || array.hi.length !== (length ?? array.hi.length)) {
    throw new EncloseError(
      "dimension-mismatch",
      `${name} has ${array.hi.length} and ${array.lo.length} terms, not ${length ?? array.hi.length} of each`,
    );
  }
}

function apply(
  name: Name,
  operation: Binary,
  x: DoubleDoubleArray,
  y: DoubleDoubleArray,
  options: ArrayOptions,
): DoubleDoubleArray {
  checkArray(x, "x");
  const { length } = x.hi;
  const { out = doubleDoubleArray(length) } = options;
  checkArray(y, "y", length);
  checkArray(out, "out", length);
  function redo(i: number, hi: Float64Array, lo: Float64Array, at: number): void {
    const result = operation([x.hi[i], x.lo[i]], [y.hi[i], y.lo[i]]);
    hi[at] = result[0];
    lo[at] = result[1];
  }
  const wasm = kernels.shared();
  if (!wasm) {
    for (let i = 0; i < length; i++) redo(i, out.hi, out.lo, i);
    return out;
  }
  columns ??= Array.from(
    { length: COLUMNS },
    (_, k) => new Float64Array(wasm.memory.buffer, 8 * BLOCK * k, BLOCK),
  );
  const [, , , , hi, lo] = columns;
  const inputs = name === "sqrt" ? [x.hi, x.lo] : [x.hi, x.lo, y.hi, y.lo];
  for (let start = 0; start < length; start += BLOCK) {
    const count = Math.min(BLOCK, length - start);
    for (let k = 0; k < inputs.length; k++)
      columns[k].set(inputs[k].subarray(start, start + count));
    if (!wasm[name](8 * count)) {
      for (let i = 0; i < count; i++) if (Number.isNaN(hi[i])) redo(start + i, hi, lo, i);
    }
    out.hi.set(count === BLOCK ? hi : hi.subarray(0, count), start);
    out.lo.set(count === BLOCK ? lo : lo.subarray(0, count), start);
  }
  return out;
}

type ArrayOperation = (
  x: DoubleDoubleArray,
  y: DoubleDoubleArray,
  options?: ArrayOptions,
) => DoubleDoubleArray;

/** `x[i] + y[i]`. */
export const add: ArrayOperation = (x, y, options = {}) => apply("add", scalar.add, x, y, options);

/** `x[i] − y[i]`. */
export const sub: ArrayOperation = (x, y, options = {}) => apply("sub", scalar.sub, x, y, options);

/** `x[i]·y[i]`. */
export const mul: ArrayOperation = (x, y, options = {}) => apply("mul", scalar.mul, x, y, options);

/** `x[i] / y[i]`. */
export const div: ArrayOperation = (x, y, options = {}) => apply("div", scalar.div, x, y, options);

/** `√x[i]`. */
export function sqrt(x: DoubleDoubleArray, options: ArrayOptions = {}): DoubleDoubleArray {
  return apply("sqrt", scalar.sqrt, x, x, options);
}
