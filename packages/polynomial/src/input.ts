import { EncloseError } from "@enclose/core";
import type { Complex } from "@enclose/eft";

/** From degree 0 up. */
export type Coefficients = ArrayLike<number | Complex>;

export function isFiniteComplex(z: Complex): boolean {
  return Number.isFinite(z.re) && Number.isFinite(z.im);
}

/** `value`, which must be a finite number. An `index` is shown after the name. */
export function finite(value: unknown, name: string, index?: number): number {
  if (Number.isFinite(value)) return value as number;
  const place = index === undefined ? name : `${name}[${index}]`;
  throw typeof value === "number"
    ? new EncloseError("non-finite", `${place} has the value ${value}`)
    : new EncloseError(
        "invalid-argument",
        `${place} needs a number, not a value of type ${typeof value}`,
      );
}

/** A finite real or complex number, as a complex one. */
export function finiteComplex(value: number | Complex, name: string, index?: number): Complex {
  return typeof value === "object" && value !== null
    ? { re: finite(value.re, name, index), im: finite(value.im, name, index) }
    : { re: finite(value, name, index), im: 0 };
}

export function lengthOf(list: ArrayLike<unknown>, name: string): number {
  if (Array.isArray(list) || (ArrayBuffer.isView(list) && "length" in list)) return list.length;
  throw new EncloseError("invalid-argument", `${name} must be an array or a typed array`);
}
