import { EncloseError } from "@enclose/core";

const FOR_BOTH = [
  "hull-consistency",
  "box-consistency",
  "shaving",
  "mean-value-form",
  "slope-form",
  "linear-relaxation",
  "gauss-seidel",
  "krawczyk",
  "hansen-bliek-rohn",
  "lp-preconditioner",
] as const;

const FOR_MINIMA = [
  "taylor-form",
  "monotonicity",
  "convexity",
  "john-linear",
  "john-quadratic",
] as const;

/** A contractor that a root search can use. */
export type RootContractor = (typeof FOR_BOTH)[number];
/** A contractor that a search for a minimum can use. */
export type MinimumContractor = RootContractor | (typeof FOR_MINIMA)[number];

/** Plain data that says how to search for roots. */
export interface RootSettings {
  /**
   * Boxes this narrow, absolutely or relatively, are not split, and are left undecided. Proved roots
   * are always as tight as rounding allows. Default 1e-12.
   */
  readonly width?: number;
  /** The contractors to use in place of the default ones. Any choice gives true results. */
  readonly contractors?: readonly RootContractor[];
}

/** Plain data that says how to search for a minimum. */
export interface MinimumSettings {
  /** The widest enclosure of the minimum that will do, absolutely or relatively. Default 1e-6. */
  readonly tolerance?: number;
  /**
   * The width to aim at for the boxes around minimisers. It is relaxed where that would take many
   * boxes. Default 1e-8, or 1e-4 with interval parameters.
   */
  readonly width?: number;
  /** The contractors to use in place of the default ones. Any choice gives true results. */
  readonly contractors?: readonly MinimumContractor[];
}

export function checkPositive(name: string, value: number): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw new EncloseError("invalid-argument", `${name} must be a number above 0, not ${value}`);
}

/** Refuses names that are not contractors for this kind of search. */
export function checkContractors(
  names: readonly MinimumContractor[],
  kind: "roots" | "minimum",
): ReadonlySet<MinimumContractor> {
  const known: readonly string[] = kind === "roots" ? FOR_BOTH : [...FOR_BOTH, ...FOR_MINIMA];
  const strangers = Array.isArray(names) ? names.filter((name) => !known.includes(name)) : [names];
  if (strangers.length === 0) return new Set(names);
  throw new EncloseError(
    "invalid-argument",
    `contractors must be a list of these: ${known.join(", ")}; not ${strangers[0]}`,
  );
}
