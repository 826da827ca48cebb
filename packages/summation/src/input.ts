import { EncloseError, type Rounding } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";

/** The length of an array or typed array. Anything else is refused. */
export function lengthOf(values: ArrayLike<number>, name: string): number {
  if (typeof values === "object" && Number.isInteger(values?.length) && values.length >= 0) {
    return values.length;
  }
  refuseValue(name, "an array or typed array of numbers", values);
}

/** The length that the factors of a dot product share. */
export function commonLength(x: ArrayLike<number>, y: ArrayLike<number>): number {
  if (lengthOf(x, "x") === lengthOf(y, "y")) return x.length;
  throw new EncloseError("dimension-mismatch", `x has ${x.length} entries and y has ${y.length}`);
}

/** `values[i]`, which must be a number. */
export function entry(values: ArrayLike<number>, i: number, name: string): number {
  const value = values[i];
  if (typeof value !== "number") refuseValue(`${name}[${i}]`, "a number", value);
  return value;
}

/** Copies `count` entries, from `start` on, to the front of `target`. */
export function copyChunk(
  values: ArrayLike<number>,
  start: number,
  count: number,
  target: Float64Array,
  name: string,
): void {
  if (count > 16 && (values instanceof Float64Array || values instanceof Float32Array)) {
    target.set(count === values.length ? values : values.subarray(start, start + count));
  } else {
    for (let i = 0; i < count; i++) target[i] = entry(values, start + i, name);
  }
}

/** A copy of the entries, which must all be finite numbers. */
export function finiteCopy(values: ArrayLike<number>, name = "values"): Float64Array {
  const copy = new Float64Array(lengthOf(values, name));
  copyChunk(values, 0, copy.length, copy, name);
  const i = copy.findIndex((value) => !Number.isFinite(value));
  if (i >= 0) throw new EncloseError("non-finite", `${name}[${i}] is ${copy[i]}`);
  return copy;
}

export function checkRounding(rounding: Rounding): void {
  if (rounding !== "nearest" && rounding !== "down" && rounding !== "up") {
    refuseValue("rounding", '"nearest", "down" or "up"', rounding);
  }
}
