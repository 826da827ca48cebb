// From a guess to one proved periodic point: what maps and flows have in common.
import type { Unverified } from "@enclose/core";

import type { Value } from "@enclose/expression";
import { byName, nearPoint } from "../input.js";
import { points, unpack, widthOf } from "../matrices.js";
import { pieceOf } from "../system/index.js";
import type { Box, Image, System } from "../system/types.js";
import { type Multiplier, multipliersOf, type Stability, stabilityOf } from "./multipliers.js";
import { type Isolated, isolate, leastPeriod, polish } from "./newton.js";

/** A value for each coordinate. A range stands for its middle. */
export type Guess = Readonly<Record<string, Value>>;

/** How orbits near a periodic one behave. */
export interface Linearisation {
  /**
   * The eigenvalues of the derivative of the iterate, by falling modulus. Empty if the map is not proved
   * smooth there, or the derivative overflows.
   */
  readonly multipliers: Multiplier[];
  readonly stability: Stability;
}

export type LocalStop =
  /** The map could not be enclosed at the guess. */
  | "domain-error"
  /** Interval Newton failed where Newton's method ended. */
  | "not-isolated";

export interface NotFound<Reason extends string = LocalStop> extends Unverified<Reason> {
  /** Where Newton's method ended. Nothing is proved of it. */
  readonly candidate: Record<string, number>;
}

export function linearisation({
  derivative,
  regularity,
}: Pick<Image, "derivative" | "regularity">): Linearisation {
  if (!derivative || regularity !== "smooth" || !(widthOf(derivative) < Infinity))
    return { multipliers: [], stability: "unknown" };
  const multipliers = multipliersOf(derivative, Math.sqrt(derivative.lo.length));
  return { multipliers, stability: stabilityOf(multipliers) };
}

export function locate(system: System, guess: Guess, iterates: number): Isolated | NotFound {
  const { names } = system;
  const start = nearPoint("guess", guess, names);
  const polished = polish(system, start, iterates);
  if (!(polished instanceof Float64Array)) {
    const advice = polished.obstacle
      ? `The flow from the guess could not be followed (${polished.obstacle}). Check the guess and the section.`
      : "The map is undefined or not smooth along the orbit of the guess. Try another guess.";
    return {
      status: "unverified",
      reason: "domain-error",
      advice,
      candidate: byName(names, start),
    };
  }
  const advice =
    "No isolated periodic point was proved near the guess. There may be none, a multiplier may be 1, " +
    "or the orbit may be too unstable for doubles.";
  const box = isolate(system, points(polished), iterates);
  if (box) return { box, alone: box };
  return {
    status: "unverified",
    reason: "not-isolated",
    advice,
    candidate: byName(names, [...polished]),
  };
}

/** What is reported of an isolated periodic point. */
export interface Described extends Linearisation {
  readonly box: Box;
  /** The least number of iterates after which it returns. Missing if that could not be proved. */
  readonly leastPeriod?: number;
}

export function describe(system: System, found: Isolated, period: number): Described {
  const { box } = found;
  return {
    box: byName(system.names, unpack(box)),
    leastPeriod: leastPeriod(system, found, period),
    ...linearisation(system.image(pieceOf(box), period, true)),
  };
}
