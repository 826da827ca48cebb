import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { type RunOptions, runSearch } from "@enclose/optimize/search";
import { checkObject } from "../input.js";
import { type ProofResult, type StatementOptions, statementSearch } from "./search.js";
import type { Cones, Covering, Statement, Trapping } from "./statements.js";

export type ProofOptions = StatementOptions & RunOptions;

function prove(kind: Statement["kind"], model: string | Model, options: ProofOptions): ProofResult {
  checkObject("options", options);
  return runSearch(statementSearch(model, { ...options, kind } as Statement), options);
}

const PROVE_TRAPPING_OPTIONS = [
  "region",
  "iterates",
  "section",
  "direction",
  "time",
  "integrator",
  "file",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Proves that a region traps orbits, halving it into slices as needed.
 *
 * Guarantee: if verified, the iterate is defined and continuous on each set of `region`, and maps every
 * point into the interior of one of them. So the region holds an attractor.
 *
 * @example
 * proveTrapping("var x\nnext x = cos(x)", { region: { x: "[0.5, 0.9]" } }); // status: "verified"
 */
export function proveTrapping(
  model: string | Model,
  options: Trapping & ProofOptions,
): ProofResult {
  checkOptions(options, PROVE_TRAPPING_OPTIONS);
  return prove("trapping", model, options);
}

const PROVE_COVERING_OPTIONS = [
  "from",
  "to",
  "exit",
  "iterates",
  "section",
  "direction",
  "time",
  "integrator",
  "file",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Proves covering relations, halving the sets and their exit faces into slices as needed.
 *
 * Guarantee: if verified, each set N of `from` covers each set M of `to` under the iterate f, which is
 * continuous on N. In M's coordinates: the two faces of N across each exit axis land strictly beyond
 * opposite faces of M across that axis; and each point of f(N) is strictly between M's other faces, or
 * strictly beyond an exit face. So any chain of such relations is followed by an orbit, and any loop by
 * a periodic one.
 *
 * Source: Walawska and Wilczak, "An implicit algorithm for validated enclosures of the solutions to
 * variational equations for ODEs", section 5, here with any number of exit axes.
 */
export function proveCovering(
  model: string | Model,
  options: Covering & ProofOptions,
): ProofResult {
  checkOptions(options, PROVE_COVERING_OPTIONS);
  return prove("covering", model, options);
}

const PROVE_CONES_OPTIONS = [
  "from",
  "to",
  "form",
  "iterates",
  "section",
  "direction",
  "time",
  "integrator",
  "file",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Proves the cone condition, halving the sets into slices as needed.
 *
 * Guarantee: if verified, the iterate is smooth on each set of `from`, and at each point DᵀQD − Q is
 * positive definite. Q is the diagonal matrix `form`, and D is the derivative from that set's coordinates
 * into those of each set of `to`. With `to` the same as `from`, the points whose orbits stay in the sets
 * form a uniformly hyperbolic set. The condition is on tangent vectors, and not on pairs of points.
 *
 * Source: Walawska and Wilczak, as for {@link proveCovering}, condition (32).
 */
export function proveCones(model: string | Model, options: Cones & ProofOptions): ProofResult {
  checkOptions(options, PROVE_CONES_OPTIONS);
  return prove("cones", model, options);
}
