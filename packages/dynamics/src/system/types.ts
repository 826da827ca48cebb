import type { Bounds } from "@enclose/core";
import type { Regularity } from "@enclose/expression";
import type { IntervalArray } from "@enclose/verified-linear/small";

/** An enclosure for each coordinate. */
export type Box = Record<string, Bounds>;

/** What every function that reads a model takes. */
export interface ModelSettings {
  /** The file that errors name. */
  readonly file?: string;
}

/** Which map a model stands for. A model with `next` lines needs none of these. */
export interface SystemOptions extends ModelSettings {
  /**
   * For a flow: the map is the return to this affine section, such as `"z = 27"`. Its coordinates are
   * the states, less the first of those with the largest coefficient in the section.
   */
  readonly section?: string;
  /** Counts only the crossings on which the section's left side rises, or falls. */
  readonly direction?: "up" | "down";
  /** For a flow, in place of a section: the map follows the flow from t = 0 to this time. */
  readonly time?: number | string;
  /** The integrator's `method`, `order` and `tolerance`, and its `maxSteps` for one set (10,000). */
  readonly integrator?: {
    readonly method?: "lohner" | "hermite-obreshkov";
    readonly order?: number;
    readonly tolerance?: number;
    readonly maxSteps?: number;
  };
}

/** The points `c + matrix·r` for all `r` in `offsets`, where `c` is one point of `centre`. */
export interface Piece {
  readonly centre: IntervalArray;
  readonly matrix: IntervalArray;
  /** Holds zero. */
  readonly offsets: IntervalArray;
}

/** Enclosures for the image of a piece. They last until the system's next call. */
export interface Image {
  /** Holds the image of every point that has one. */
  readonly box: IntervalArray;
  /** Of the map on the whole piece. */
  readonly regularity: Regularity;
  /** Each image is `c + m·r` for some members of these three. */
  readonly form?: Piece;
  /** Holds the derivative in the piece's offsets, and all slopes between two of its points. */
  readonly derivative?: IntervalArray;
  /** Holds the image of the piece's centre, where that comes at no cost. */
  readonly ofCentre?: IntervalArray;
  /** For a flow: the time taken, and all the states on arrival. */
  readonly arrival?: { readonly t: Bounds; readonly state: Box };
  /** Why a flow could not be followed. */
  readonly obstacle?: string;
}

/** A map of n coordinates, given by formulas or by a flow. */
export interface System {
  readonly names: readonly string[];
  /** Encloses the image of `piece` under an iterate. The derivative may be missing unless asked for. */
  image(piece: Piece, iterates: number, derivative: boolean): Image;
}

export function isContinuous({ regularity }: { readonly regularity: Regularity }): boolean {
  return regularity !== "unknown" && regularity !== "defined";
}
