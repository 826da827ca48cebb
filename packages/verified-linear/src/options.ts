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
