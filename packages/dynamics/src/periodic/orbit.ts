import { type Bounds, EncloseError } from "@enclose/core";
import { checkOptions, checkWhole, refuseValue } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { byName, checkObject, endsOf, MAX_ITERATES } from "../input.js";
import { midpoints, unpack } from "../matrices.js";
import { pieceOf, readModel, systemOf } from "../system/index.js";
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
 * Backward in time the multipliers would be inverted. Without forcing, all the points of a periodic orbit
 * return after the same time, so an isolated one could only be an equilibrium.
 */
function checkForcing(model: Model, time: number | string, file?: string): void {
  if (!(endsOf("time", time)[0].lo > 0)) refuseValue("time", "positive", time);
  if (model.time !== undefined) return;
  const detail = 'time is for equations with t in them; give a section instead, such as "z = 27"';
  throw new EncloseError("invalid-model", detail, { file });
}

const PROVE_PERIODIC_ORBIT_OPTIONS = [
  "guess",
  "iterates",
  "section",
  "direction",
  "time",
  "integrator",
  "file",
] as const;

/**
 * Proves a periodic orbit of a flow, by interval Newton on its Poincaré map.
 *
 * Guarantee: if verified, exactly one point of the section within `state` returns to itself after
 * `iterates` crossings, and takes a time in `period`. The multipliers are its Floquet multipliers, less
 * the 1 along the orbit. A forced flow takes `time` in place of a section, and the same holds for the map
 * that advances by that time. The solution is then periodic if the equations have that period in t, which
 * is not checked.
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
  checkOptions(options, PROVE_PERIODIC_ORBIT_OPTIONS);
  checkObject("options", options);
  const { section, time, guess } = options;
  if ((section ?? time) === undefined)
    refuseValue("section", 'an equation such as "z = 27"', section);
  const parsed = readModel(model, options);
  const system = systemOf(parsed, options, true);
  if (time !== undefined) checkForcing(parsed, time, options.file);
  const iterates = checkWhole("iterates", options.iterates ?? 1, 1, MAX_ITERATES);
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
