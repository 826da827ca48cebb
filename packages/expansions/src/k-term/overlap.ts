import { exponent, ldexp } from "@enclose/eft";
import type { Expansion } from "../terms/canonical.js";
import { baseOf, type TermOptions } from "./options.js";

/** Whether `holds` for every two neighbours among the nonzero terms, which must be finite. */
function neighbours(
  x: Expansion,
  holds: (upper: number, lower: number, i: number, terms: Expansion) => boolean,
): boolean {
  const terms = x.filter((term) => term !== 0);
  return terms.every(
    (term, i) => Number.isFinite(term) && (i === 0 || holds(terms[i - 1], term, i - 1, terms)),
  );
}

/** The exponent of the last nonzero bit. */
function lastBit(x: number): number {
  let place = exponent(x);
  while (!Number.isInteger(ldexp(x, -place))) place--;
  return place;
}

/** Priest's sense: the exponents of neighbouring terms differ by at least p. */
export function isPNonoverlapping(x: Expansion, options: TermOptions = {}): boolean {
  const p = baseOf(options).precision;
  return neighbours(x, (upper, lower) => exponent(upper) - exponent(lower) >= p);
}

/** Shewchuk's sense: each term lies below the last nonzero bit of the one before. */
export function isSNonoverlapping(x: Expansion): boolean {
  return neighbours(x, (upper, lower) => exponent(lower) < lastBit(upper));
}

/** Bailey's sense: each term is at most half an ulp of the one before. */
export function isBNonoverlapping(x: Expansion, options: TermOptions = {}): boolean {
  const p = baseOf(options).precision;
  return neighbours(x, (upper, lower) => Math.abs(lower) <= ldexp(1, exponent(upper) - p));
}

/** Whether the terms overlap by at most `digits` bits in Priest's sense (Definition 3.1). */
export function overlapsByAtMost(x: Expansion, digits: number, options: TermOptions = {}): boolean {
  const p = baseOf(options).precision;
  // The definition lets a power of two count as the top of the binade below it.
  const gap = (upper: number, lower: number): number =>
    exponent(upper) - exponent(lower) + Number(lastBit(lower) === exponent(lower));
  return neighbours(x, (upper, lower, i, terms) => {
    const zeros = i === 0 ? 0 : p - 1 - exponent(terms[i - 1]) + lastBit(terms[i - 1]);
    const next = Number.isFinite(terms[i + 2]) ? gap(lower, terms[i + 2]) : Infinity;
    return gap(upper, lower) >= p - digits && gap(upper, lower) + next >= p - zeros;
  });
}
