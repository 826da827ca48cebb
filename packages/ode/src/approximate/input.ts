import { type Arithmetic, EncloseError, isEncloseError } from "@enclose/core";
import { interpreter, parseFormula } from "@enclose/expression";
import type { Constant } from "./types.js";

export function refuse(detail: string): never {
  throw new EncloseError("invalid-argument", detail);
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0) return value;
  return refuse(`${name} must be a number above 0, not ${value}`);
}

/** Runs `read` on an option's text, and names the option in its errors. */
export function inOption<T>(name: string, text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!isEncloseError(error)) throw error;
    const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
    throw new EncloseError(error.code, `${name} ${JSON.stringify(shown)}: ${error.detail}`);
  }
}

export function checkFinite<T>(name: string, value: T, arithmetic: Arithmetic<T>): T {
  const near = arithmetic.toNumber(value);
  if (Number.isFinite(near)) return value;
  throw new EncloseError("non-finite", `${name} must be finite, not ${near}`);
}

/** The finite value of a number or a constant expression. */
export function constantIn<T>(arithmetic: Arithmetic<T>, name: string, value: Constant): T {
  if (typeof value === "number") {
    if (Number.isFinite(value)) return arithmetic.fromNumber(value);
    throw new EncloseError("non-finite", `${name} must be finite, not ${value}`);
  }
  if (typeof value !== "string") refuse(`${name} must be a number or a string, not ${value}`);
  const [result] = inOption(name, value, () =>
    interpreter(parseFormula(value, { inputs: [] }), arithmetic)([]),
  );
  return checkFinite(name, result, arithmetic);
}
