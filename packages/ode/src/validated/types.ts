import type { Bounds, Budget, Unverified } from "@enclose/core";
import type { ModelMethodOptions, ModelPiece } from "../taylor-model/types.js";
import type { Snapshot } from "./stepper.js";

/** A double, the doubles between two ends, or exact text such as `"0.1"`, `"pi/4"` or `"[1, 2]"`. */
export type Quantity = number | string | Bounds;

/** An enclosure for each state. */
export type Box = Record<string, Bounds>;

/** The points `centre + matrix·r` for all `r` in `box`. Rows follow the order of the model's states. */
export interface AffineSet {
  readonly centre: readonly number[];
  readonly matrix: readonly (readonly number[])[];
  readonly box: readonly Bounds[];
}

/**
 * A set that a flow returned. Passed back as `set`, it continues from its time, with no loss
 * but that Taylor models are cut down to their linear part, or to a box if they were split.
 */
export interface FlowSet extends AffineSet {
  /** Plain data that `structuredClone` copies. Its contents are private and are not for storage. */
  readonly snapshot: Snapshot;
}

export type FlowMethod = "lohner" | "hermite-obreshkov" | "taylor-model";

/** One proved step. */
export interface EnclosedStep {
  /** The times that the step covers. Those of one step and the next meet or overlap. */
  readonly span: Bounds;
  /** Holds every solution throughout `span`. It is unbounded if the step is lost in the rounding of `t`. */
  readonly tube: Box;
  /** The step ends at one time in `t`, and `state` holds the solutions then. */
  readonly t: Bounds;
  readonly state: Box;
  /** Holds every solution at all those of the given times that lie in `span`. */
  at(time: number | Bounds): Box;
}

export interface EncloseProgress {
  /** About the time reached. */
  readonly t: number;
  readonly steps: number;
}

/** What `enclose` and `poincareMap` both take. */
export interface ValidatedOptions extends Budget<EncloseProgress> {
  /** The initial time. Default: the model's, or 0. */
  readonly from?: number | string;
  /** Initial values, in place of the model's. */
  readonly initial?: Readonly<Record<string, Quantity>>;
  /** The initial set, in place of all initial values. */
  readonly set?: AffineSet | FlowSet;
  /** Parameters, in place of the model's. */
  readonly parameters?: Readonly<Record<string, Quantity>>;
  /** Whether to enclose the derivative in the initial values too. */
  readonly jacobian?: boolean;
  /** Default: `"lohner"`, but `enclose` takes `"taylor-model"` for wide values or parameters. */
  readonly method?: FlowMethod;
  /** The degree of the Taylor polynomials, up to 700. Default: chosen from the tolerance. */
  readonly order?: number;
  /** A fixed length of step, which is shortened only where it cannot be proved. */
  readonly step?: number;
  /** The remainder allowed in one step, relative to the solution. */
  readonly tolerance?: number;
  /** The accuracy to which the centre of the set is carried. Default: `"double"`. */
  readonly centre?: "double" | "double-double";
  /** Default: a million. */
  readonly maxSteps?: number;
}

export interface EncloseOptions extends ValidatedOptions, ModelMethodOptions {
  /** The final time, which may be before the initial one. Default: the model's horizon. */
  readonly to?: number | string;
  /** Carries the centre in balls of this many decimal digits, up to 1000. */
  readonly digits?: number;
  /** The most pieces into which Taylor models may split the set, up to 1024. Default: 32. */
  readonly maxBoxes?: number;
  readonly onStep?: (step: EnclosedStep) => void;
}

/** Decimal ends, rounded outward. */
export interface DecimalBounds {
  readonly lo: string;
  readonly hi: string;
}

/** All solutions at one time, which lies in `t`. */
export interface Enclosed {
  readonly t: Bounds;
  readonly state: Box;
  /** Entry `[i][j]` holds the derivative of state `i` in initial value `j`. */
  readonly jacobian?: Bounds[][];
  /** The same with more digits than doubles hold, under `digits` or a double-double centre. */
  readonly precise?: {
    readonly t: DecimalBounds;
    readonly state: Record<string, DecimalBounds>;
    readonly jacobian?: DecimalBounds[][];
  };
  readonly set: FlowSet;
  /** Under `"taylor-model"`: parts that cover the initial set, with the state as a function on each. */
  readonly pieces?: readonly ModelPiece[];
}

/** How a result was found. */
export interface Effort {
  readonly method: FlowMethod;
  readonly order: number;
  /** The order of the Taylor models, if they were used. */
  readonly modelOrder?: number;
  readonly steps: number;
}

export type FlowStop =
  /** The field is not proved defined and smooth where the solutions go. */
  | "domain-error"
  /** Steps have shrunk to nothing, as they do before a singularity. */
  | "blow-up"
  /** The enclosure has grown until no step can be proved. */
  | "too-wide"
  | "step-limit"
  | "time-limit"
  | "stopped";

export interface Stopped<Reason extends string = FlowStop> extends Unverified<Reason>, Effort {
  /** The last time up to which all solutions are proved to exist, and the enclosure there. */
  readonly reached: Enclosed;
}

export type EncloseResult = ({ readonly status: "verified" } & Enclosed & Effort) | Stopped;

/** The states with `normal·state = offset`, or an affine equation such as `"z = 27"`. */
export type Section =
  string | { readonly normal: readonly (number | string)[]; readonly offset: number | string };

export interface PoincareOptions extends ValidatedOptions {
  readonly section: Section;
  /** Only crossings on which the left side rises past the right, or falls, as time increases. */
  readonly direction?: "up" | "down";
  /** How many crossings to find. Default: 1. */
  readonly iterates?: number;
  /** Whether to follow the solutions into the past. */
  readonly backward?: boolean;
  /** The longest time to follow them for, but to finish a crossing. Default: no limit. */
  readonly within?: number;
}

/** Where and when all solutions meet the section, each at its own time in `t`. */
export interface SectionCrossing {
  readonly t: Bounds;
  readonly state: Box;
  /** The same points, without wrapping. Its first columns are the images of the initial set's. */
  readonly image: AffineSet;
  /** The derivative of the crossing point in the initial values. */
  readonly jacobian?: Bounds[][];
}

export type PoincareStop = FlowStop | "not-transversal" | "no-crossing";

/** The last crossing asked for. `crossings` lists all that were proved, in order. */
export type PoincareResult = (
  | ({ readonly status: "verified" } & SectionCrossing & Effort)
  | Stopped<PoincareStop>
) & {
  readonly crossings: readonly SectionCrossing[];
  /**
   * Whether the initial set touches the section, or is within rounding error of it. Its passage
   * through the section there is then not among the crossings.
   */
  readonly startsOnSection: boolean;
};
