// Grows a local manifold, splitting what gets large and dropping what leaves a region. Source: Wittig,
// "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds", section 5.3.4.

import { type Bounds, EncloseError, watchBudget } from "@enclose/core";
import { checkOptions, checkWhole, refuseValue } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { byName, checkObject, endsOf, inOrder, MAX_ITERATES } from "../input.js";
import { Arcs } from "./arcs.js";
import { flowMover, mapMover } from "./movers.js";
import { proveSaddle } from "./prove.js";
import { oneOf, positive, type Saddle, saddleOf, unverified } from "./saddle.js";
import type {
  ManifoldPiece,
  PropagationOptions,
  PropagationResult,
  PropagationStop,
} from "./types.js";

const MAX_MODEL_ORDER = 40;
/** By default an arc spans at most this share of the region, so that cropping is about as fine. */
const REGION_SHARE = 1 / 16;

const ADVICE: Record<PropagationStop, string> = {
  "time-limit": "Time ran out. Raise timeLimit, or crop to a smaller region.",
  stopped: "onProgress stopped the work.",
  "box-limit":
    "There are too many pieces. Raise maxBoxes or tolerance, or crop to a smaller region.",
  stalled: "The enclosure grew too wide to follow. Stop earlier, or crop to a region.",
  "domain-error":
    "The model is undefined or overflows along the manifold. Stop earlier, or crop to a region.",
};

/** The time or the number of iterates at which to stop. */
function readEnd(
  { isFlow, isStable, dimension }: Saddle,
  { to, iterates }: PropagationOptions,
): number {
  const unsupported = (detail: string): never => {
    throw new EncloseError("unsupported", detail);
  };
  const most = isFlow ? 2 : 1;
  if (dimension > most) {
    unsupported(
      `the manifold has dimension ${dimension}; a ${isFlow ? "flow" : "map"} can propagate up to ${most}`,
    );
  }
  if (!isFlow) {
    if (isStable)
      unsupported(
        "to propagate a stable manifold, give the inverse map and ask for its unstable one",
      );
    if (to !== undefined) refuseValue("to", "left out for a map, which takes iterates", to);
    return checkWhole("iterates", iterates, 1, MAX_ITERATES);
  }
  if (iterates !== undefined)
    refuseValue("iterates", "left out for a flow, which takes to", iterates);
  const end = to === undefined ? 0 : endsOf("to", to)[1].hi;
  return end > 0 ? end : refuseValue("to", "a positive time", to);
}

function readRegion(
  names: readonly string[],
  { region = {} }: PropagationOptions,
): (Bounds | undefined)[] {
  checkObject("region", region);
  const unbounded = byName(
    names,
    names.map(() => undefined),
  );
  return inOrder("region", { ...unbounded, ...region }, names).map((range, i) => {
    if (range === undefined) return undefined;
    const [first, last] = endsOf(`region.${names[i]}`, range);
    return { lo: first.lo, hi: last.hi };
  });
}

const PROPAGATE_MANIFOLD_OPTIONS = [
  "to",
  "iterates",
  "half",
  "region",
  "modelOrder",
  "tolerance",
  "maxLength",
  "maxBoxes",
  "thickness",
  "slope",
  "guess",
  "kind",
  "period",
  "order",
  "scales",
  "file",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Proves a local manifold as {@link proveManifold} does, and grows it. A flow sweeps the rim of a curve or
 * a surface for the time `to`. A map is applied `iterates` times to an unstable curve.
 *
 * Guarantee: each piece holds a point of the manifold at every value of its variables. If verified, the
 * pieces of a flow cover every orbit of the manifold, from the rim until the time `to` or until it first
 * leaves the region. Those of a map cover the last image of each point of the local manifold whose orbit
 * stays in the region. With `half`, that is so of the points that start on that half.
 *
 * @example
 * propagateManifold("x' = y\ny' = sin(x)", { guess: { x: 0, y: 0 }, kind: "unstable", to: 5 });
 */
export function propagateManifold(
  model: string | Model,
  options: PropagationOptions,
): PropagationResult {
  checkOptions(options, PROPAGATE_MANIFOLD_OPTIONS);
  const saddle = saddleOf(model, options);
  const watch = watchBudget(options);
  if ("status" in saddle) return saddle;
  const { names } = saddle.system;
  const { half, tolerance = 1e-12 } = options;
  if (half !== undefined) oneOf("half", half, ["positive", "negative"]);
  positive("tolerance", tolerance);
  positive("maxLength", options.maxLength);
  const maxBoxes = checkWhole("maxBoxes", options.maxBoxes ?? 100_000, 1, Number.MAX_SAFE_INTEGER);
  const modelOrder = checkWhole("modelOrder", options.modelOrder ?? 12, 1, MAX_MODEL_ORDER);
  if (modelOrder < 3) refuseValue("modelOrder", "at least 3", modelOrder);
  const region = readRegion(names, options);
  const longest = Math.max(...region.map((side) => (side ? side.hi - side.lo : 0)));
  const maxLength = options.maxLength ?? (REGION_SHARE * longest || Infinity);
  const end = readEnd(saddle, options);
  const proof = proveSaddle(saddle, options);
  if ("status" in proof) return proof;

  const { local } = proof;
  const arcs = new Arcs(proof, { modelOrder, tolerance, maxLength });
  const mover = (saddle.isFlow ? flowMover : mapMover)(saddle, arcs, end);
  const waiting = arcs.start(half).reverse();
  const pieces: ManifoldPiece[] = [];
  let [ended, dropped] = [0, 0];
  const stop = (reason: PropagationStop): PropagationResult => ({
    ...unverified(reason, ADVICE[reason]),
    partial: { local, pieces },
  });
  const isOutside = (box: readonly Bounds[]): boolean =>
    region.some((side, i) => side && (box[i].hi < side.lo || box[i].lo > side.hi));

  for (let arc = waiting.pop(); arc; arc = waiting.pop()) {
    const spent = watch.check(() => ({ pieces: pieces.length, waiting: waiting.length + 1 }));
    if (spent) return stop(spent);
    if (Math.max(pieces.length, waiting.length + ended + dropped) >= maxBoxes)
      return stop("box-limit");
    if (isOutside(arc.models.map((x) => arcs.tm.bounds(x)))) {
      dropped++;
      continue;
    }
    const moved = arcs.canSplit(arc) && arcs.isCoarse(arc.models) ? "stalled" : mover.move(arc);
    if (typeof moved === "string") {
      if (!arcs.canSplit(arc)) return stop(moved);
      waiting.push(...arcs.split(arc));
      continue;
    }
    if (moved.arc.age < end) waiting.push(moved.arc);
    else ended++;
    if (!moved.patch) continue;
    const { models, span } = moved.patch;
    const box = models.map((x) => mover.tm.bounds(x));
    const error = Math.max(...models.map(({ remainder }) => remainder));
    if (!isOutside(box))
      pieces.push({ models: byName(names, models), box: byName(names, box), error, span });
  }
  const error = pieces.reduce((most, piece) => Math.max(most, piece.error), 0);
  return { status: "verified", local, pieces, error, dropped };
}
