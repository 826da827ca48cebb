import { EncloseError } from "@enclose/core";
import { quote } from "../input.js";
import type { BallArithmetic } from "../interface.js";

const NUMBER = /^([+-]?)(\d*)(?:[.,](\d*))?(?:[eEhH]([+-]?)(\d*))?$/;

/**
 * Reads a number as COSY INFINITY writes it: a point or a comma before the fraction, `E` or `H`
 * before the exponent, and empty fields for zero. `PI`, `2PI`, `2*PI` and `PI/2` are known too.
 *
 * Guarantee: the result contains the number written.
 *
 * Source: Wittig (2008), sections 2.8.1 and 3.3.1.
 */
export function parseCosy<T>(text: string, arithmetic: BallArithmetic<T>): T {
  const { pi, ldexp, from } = arithmetic;
  if (text === "PI") return pi();
  if (text === "2PI" || text === "2*PI") return ldexp(pi(), 1);
  if (text === "PI/2") return ldexp(pi(), -1);
  const match = text === "" ? null : NUMBER.exec(text);
  if (!match) throw new EncloseError("syntax", `${quote(text)} is not a number`);
  const [, sign, whole, fraction = "", powerSign = "", power = ""] = match;
  return from(`${sign}0${whole}.${fraction}e${powerSign}0${power}`);
}
