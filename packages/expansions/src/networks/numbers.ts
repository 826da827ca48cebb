import type { Base } from "../terms/canonical.js";
import type { Scalars } from "./pair.js";

/** The operations of a base format, on numbers: each is done in doubles and then rounded. */
export function scalarsOf({ precision, round }: Base): Scalars<number> {
  return {
    precision,
    add: (a, b) => round(a + b),
    sub: (a, b) => round(a - b),
    mul: (a, b) => round(a * b),
    div: (a, b) => round(a / b),
    sqrt: (a) => round(Math.sqrt(a)),
    neg: (a) => -a,
    constant: (value) => value,
  };
}
