// All periodic points of a map in a box, by branch and bound.

import { EncloseError, type Unverified } from "@enclose/core";
import { checkOptions, checkWhole, refuseValue } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";

import { rangeBounds } from "@enclose/expression/compiler";

import {
  type Cell,
  createSearch,
  intersect,
  isWide,
  overlaps,
  type RunOptions,
  runSearch,
  type Search,
  type SearchState,
  type Stop,
  type Tree,
  widestVariable,
} from "@enclose/optimize/search";

import { pack, toFlat } from "../matrices.js";
import { mapOf, signatureOf } from "../system/index.js";
import type { MapSystem } from "../system/map.js";
import type { Box, ModelSettings } from "../system/types.js";
import { census, type PeriodicPoint } from "./census.js";
import { Chain } from "./chain.js";
import { Displacement } from "./newton.js";

/** Each open box carries its whole orbit. */
const MAX_PERIOD = 200;
const DEFAULT_WIDTH = 1e-12;
/** The width doubles each time so many boxes are left undecided, so that a curve of points ends. */
const UNDECIDED_PER_DOUBLING = 32;

export interface PeriodicSearchOptions extends ModelSettings {
  /** The points sought are the fixed points of this iterate, up to 200. Default: 1. */
  readonly period?: number;
  /** Boxes this small, absolutely or relatively, are left undecided. Default: 1e-12. */
  readonly width?: number;
}

interface Findings {
  /** Each holds a periodic point. In order of their coordinates. */
  readonly roots: PeriodicPoint[];
  /** They hold all the region's periodic points that `roots` does not. */
  readonly undecided: Box[];
  /** How many boxes were examined. */
  readonly boxes: number;
}

export type PeriodicSearchResult = Findings &
  (
    | { readonly status: "verified" }
    | (Unverified<Stop | "undecided"> & {
        /** After a budget has run out, pass this as `resume` to go on. */
        readonly state: SearchState;
      })
  );

/** Boxes of doubles around the ranges of the unknowns, and within them. */
function regionOf({ model }: MapSystem, file?: string): Record<"outer" | "inner", Float64Array> {
  const [other] = [...model.constraints, ...(model.objective ? [model.objective] : [])];
  if (other) {
    const detail =
      "periodic points are sought in the ranges of the unknowns, with no constraint or objective";
    throw new EncloseError("invalid-model", detail, { file, line: other.line });
  }
  const sides = model.variables.map(({ name, range, line }) => {
    const side = rangeBounds(model.graph, range);
    if (side.outer.hi - side.outer.lo < Infinity) return side;
    throw new EncloseError(
      "invalid-model",
      `${name} needs a bounded range, as in var ${name} in [-2, 2]`,
      { file, line },
    );
  });
  return {
    outer: toFlat(pack(sides.map(({ outer }) => outer))),
    inner: toFlat(pack(sides.map(({ inner }) => inner))),
  };
}

/** The contractors and the branching rule, which share the last derivative. */
function rulesOf(chain: Chain, width: number) {
  const { map, period, region } = chain;
  const n = map.names.length;
  const displacement = new Displacement(map, period);
  const { newton, square } = displacement;
  /** How much the displacement varies along each axis, per unit of length. */
  const steepness = new Float64Array(n);

  function contract(cell: Cell, tree: Tree): boolean {
    const { box } = cell;
    const expansion = displacement.expand(box);
    if (expansion && newton.step(expansion, box, square) === "empty") return false;
    if (!intersect(box, toFlat(displacement.image))) return false;
    steepness.fill(0);
    if (!expansion) return true;
    for (let at = 0; at < n * n; at++) {
      steepness[at % n] += Math.max(-expansion.matrix[2 * at], expansion.matrix[2 * at + 1]);
    }
    if (!newton.promising) return true;
    const found = box.slice();
    if (!newton.isolate(displacement, found, square)) return true;
    if (overlaps(found, box)) tree.keep({ ...cell, box: found });
    return false;
  }

  function branch(cell: Cell, tree: Tree): void {
    const { box } = cell;
    if (chain.cut(cell, tree)) return;
    const smallest = width * 2 ** Math.floor(tree.notes[0] / UNDECIDED_PER_DOUBLING);
    let axis = widestVariable(box, region, smallest);
    if (axis < 0) {
      tree.notes[0]++;
      tree.setAside(cell);
      return;
    }
    const change = (k: number): number => steepness[k] * (box[2 * k + 1] - box[2 * k]);
    for (let k = 0; k < n; k++) if (change(k) > change(axis) && isWide(box, k, smallest)) axis = k;
    tree.bisect(cell, axis);
  }

  return { data: chain.start, contractors: [(cell: Cell) => chain.narrow(cell), contract], branch };
}

/** {@link findPeriodicPoints} as a search of the shared driver, to be run in parts or on other threads. */
export function periodicPointSearch(
  model: string | Model,
  options: PeriodicSearchOptions = {},
): Search<PeriodicSearchResult> {
  const map = mapOf(model, options);
  const period = checkWhole("period", options.period ?? 1, 1, MAX_PERIOD);
  const { width = DEFAULT_WIDTH } = options;
  if (!(typeof width === "number" && width > 0)) refuseValue("width", "a number above 0", width);
  const { outer: region, inner } = regionOf(map, options.file);
  const chain = new Chain(map, period, region);
  return createSearch({
    signature: signatureOf(["orbits", model, period, width]),
    names: map.names,
    region,
    // The number of boxes left undecided.
    notes: [0],
    order: "depth-first",
    ...rulesOf(chain, width),
    repeatBelow: 0.5,
    result: (state, stop) => census(chain, inner, state, stop),
  });
}

const FIND_PERIODIC_POINTS_OPTIONS = [
  "period",
  "width",
  "file",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Finds all fixed points of the `period`-th iterate of a map, in the ranges of its unknowns. Their orbits
 * may leave those ranges. Points whose period divides `period` are among them.
 *
 * Guarantee: every such point lies in a box of `roots` or of `undecided`. Each box of `roots` holds at least
 * one, and exactly one if it is `unique`; no two of those boxes meet. A root that is `onBoundary` may lie just
 * outside the ranges. The result is verified just if nothing is undecided. All this holds for each value of
 * the parameters.
 *
 * Source: Wittig, "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds" (2012),
 * section 4.3, with mean value forms in place of Taylor models.
 *
 * @example
 * findPeriodicPoints("var x in [0, 1]\nnext x = 4*x*(1 - x)", { period: 3 }).roots.length; // 8
 */
export function findPeriodicPoints(
  model: string | Model,
  options: PeriodicSearchOptions & RunOptions = {},
): PeriodicSearchResult {
  checkOptions(options, FIND_PERIODIC_POINTS_OPTIONS);
  return runSearch(periodicPointSearch(model, options), options);
}
