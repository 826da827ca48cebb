// A plain number has none of a ball's fields, and would come out as a wrong answer or a TypeError.
import { EncloseError } from "@enclose/core";
import type { Ball } from "./ball.js";

export const isBall = (x: unknown): x is Ball =>
  typeof (x as Ball | undefined)?.mantissa === "bigint";

/** The members that take no ball, and those whose second argument is none. */
const NO_BALL = /^(from.*|pi|ln2)$/;
const FIRST_ONLY = /^(pown|ldexp|format|toDecimals|toDigits)$/;

export function refuse(place: string, value: unknown): never {
  const found = typeof value === "object" && value ? "another object" : String(value).slice(0, 40);
  throw new EncloseError(
    "invalid-argument",
    `${place} must be a value of this arithmetic, not ${found}; convert it with from()`,
  );
}

/** `members`, with each function refusing operands that `accepts` does not. */
export function checkingOperands<Members extends object>(
  members: Members,
  accepts: (x: unknown) => boolean,
): Members {
  const entries = Object.entries(members).map(([name, f]) => {
    if (typeof f !== "function" || NO_BALL.test(name)) return [name, f];
    const [first, second] = [1, 2].map((i) => `argument ${i} of ${name}`);
    if (f.length === 1) return [name, (x: unknown) => (accepts(x) ? f(x) : refuse(first, x))];
    const isBinary = !FIRST_ONLY.test(name);
    const call = (x: unknown, y: unknown): unknown => {
      if (!accepts(x)) refuse(first, x);
      return isBinary && !accepts(y) ? refuse(second, y) : f(x, y);
    };
    return [name, call];
  });
  return Object.fromEntries(entries);
}
