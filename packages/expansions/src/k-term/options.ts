import { EncloseError } from "@enclose/core";
import { type Base, BINARY32, BINARY64 } from "../terms/canonical.js";

export interface TermOptions {
  /** The bits p of each term: 53 for doubles (the default), 24 for terms that are binary32 values. */
  readonly precision?: 24 | 53;
}

export function baseOf({ precision = 53 }: TermOptions): Base {
  if (precision === 53) return BINARY64;
  if (precision === 24) return BINARY32;
  throw new EncloseError("invalid-argument", `precision is 24 or 53, not ${precision}`);
}

/** No expansion has more nonzero terms: the doubles span 2098 bits. */
const MOST_TERMS = 64;

export function checkCount(terms: number): void {
  if (!(Number.isInteger(terms) && terms >= 1 && terms <= MOST_TERMS)) {
    throw new EncloseError(
      "invalid-argument",
      `terms must be a whole number from 1 to ${MOST_TERMS}, not ${terms}`,
    );
  }
}
