// The checks on arguments that the packages share, so that one mistake gets one message everywhere.
import { EncloseError } from "./error.js";

const LONGEST_SHOWN = 60;

function asText(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "string" && typeof value !== "object") return String(value);
  try {
    return JSON.stringify(value) ?? "an object";
  } catch {
    // It holds a BigInt, or itself.
    return "an object";
  }
}

function shown(value: unknown): string {
  const text = asText(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/** Throws `invalid-argument`: "`name` must be `wanted`, not `value`". */
export function refuseValue(name: string, wanted: string, value: unknown): never {
  throw new EncloseError("invalid-argument", `${name} must be ${wanted}, not ${shown(value)}`);
}

/** Gives back a whole number from `least` to `most`, and refuses anything else. */
export function checkWhole(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) {
    return value;
  }
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuseValue(name, `a whole number ${range}`, value);
}

type KeysOf<Options> = Options extends unknown ? keyof Options : never;

/** A list that leaves out an option of the type does not compile. */
type Complete<Options, Name> = [Exclude<KeysOf<Options>, Name>] extends [never]
  ? unknown
  : { missing: Exclude<KeysOf<Options>, Name> };

/**
 * Refuses options that are not an object, or that set anything but `names`: a misspelt option would
 * otherwise fall back to its default unnoticed. `undefined` counts as left out, here and as a value.
 */
export function checkOptions<Options extends object, Name extends string>(
  options: Options | undefined,
  names: readonly Name[] & Complete<Options, Name>,
): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    refuseValue("the options", "an object", options);
  }
  for (const name in options) {
    if ((names as readonly string[]).includes(name) || options[name] === undefined) continue;
    const known = [...names].sort().join(", ");
    throw new EncloseError(
      "invalid-argument",
      `${shown(name)} is not an option here; use ${known}`,
    );
  }
}
