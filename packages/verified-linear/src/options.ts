import { EncloseError } from "@enclose/core";

/** The chosen one of `choices`, or the first if none was chosen. */
export function choice<T extends string>(
  name: string,
  value: T | undefined,
  choices: readonly T[],
): T {
  if (value === undefined || choices.includes(value)) return value ?? choices[0];
  const listed = choices.map((each) => `"${each}"`).join(", ");
  throw new EncloseError(
    "invalid-argument",
    `${name} must be one of ${listed}, not ${String(value)}`,
  );
}

export function wholeNumber(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new EncloseError(
    "invalid-argument",
    `${name} must be a whole number from ${least} to ${most}, not ${value}`,
  );
}
