import type { Bounds } from "@enclose/core";
import type { Model } from "@enclose/expression";
import { byName, checkObject, MAX_ITERATES, refuse, wholeNumber } from "../input.js";
import { midpoints, unpack } from "../matrices.js";
import { pieceOf, systemOf } from "../system/index.js";
import type { Box, SystemOptions } from "../system/types.js";
import { type Guess, type Linearisation, linearisation, locate, type NotFound } from "./local.js";
import { leastPeriod } from "./newton.js";

export interface PeriodicOrbitOptions extends SystemOptions {
  /** A point near the orbit, in the coordinates of the section. */
  readonly guess: Guess;
  /** The crossings of the section in one period, or the multiples of `time`. Default: 1. */
  readonly iterates?: number;
}

export type PeriodicOrbitResult =
  | ({
      readonly status: "verified";
      /** Holds all the states at one point of the orbit: on the section, or at t = 0. */
      readonly state: Box;
      /** Holds the time that the `iterates` take. */
      readonly period: Bounds;
      /** The least number of iterates after which it returns. Missing if that could not be proved. */
      readonly leastIterates?: number;
    } & Linearisation)
  | NotFound;

/**
 * Proves a periodic orbit of a flow, by interval Newton on its Poincaré map.
 *
 * Guarantee: if verified, exactly one point of the section within `state` returns to itself after
 * `iterates` crossings, and takes a time in `period`. The multipliers are its Floquet multipliers, less
 * the 1 along the orbit. With `time` in place of a section, the same holds for the map that advances by
 * that time; the solution is then periodic if the equations have that period in t.
 *
 * The guess need only be near enough for Newton's method. Orbits that come in a family, as in a
 * Hamiltonian system, are not isolated: remove a state with the conserved quantity first.
 *
 * @example
 * provePeriodicOrbit("x' = y\ny' = (1 - x^2)*y - x", { section: "y = 0", direction: "down", guess: { x: 2 } });
 */
export function provePeriodicOrbit(
  model: string | Model,
  options: PeriodicOrbitOptions,
): PeriodicOrbitResult {
  checkObject("options", options);
  const { section, time, guess } = options;
  if ((section ?? time) === undefined) refuse("section", 'an equation such as "z = 27"', section);
  const system = systemOf(model, options, true);
  const iterates = wholeNumber("iterates", options.iterates ?? 1, MAX_ITERATES);
  const found = locate(system, guess, iterates);
  if ("status" in found) return found;
  const { box } = found;
  const image = system.image(pieceOf(box), iterates, true);
  const { arrival } = image;
  if (!arrival) {
    const candidate = byName(system.names, [...midpoints(box)]);
    const advice =
      "The flow could not be followed from the point that was found. Try another section.";
    return { status: "unverified", reason: "domain-error", advice, candidate };
  }
  return {
    status: "verified",
    state: { ...arrival.state, ...byName(system.names, unpack(box)) },
    period: { lo: arrival.t.lo, hi: arrival.t.hi },
    leastIterates: leastPeriod(system, found, iterates),
    ...linearisation(image),
  };
}
