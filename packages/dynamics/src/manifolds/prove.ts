// Proves that a manifold lies in a thin tube around its polynomial. After Wittig, "Rigorous High-Precision
// Enclosures of Fixed Points and Their Invariant Manifolds", theorems 5.24 and 5.35; the form used here
// is proved in docs/algorithms/manifolds.md.

import type { Unverified } from "@enclose/core";
import { checkOptions, refuseValue } from "@enclose/core/checks";
import { addDown, divUp, mulDown, mulUp, subDown } from "@enclose/eft";
import type { Model } from "@enclose/expression";
import { taylorModels } from "@enclose/taylor-models";
import { byName } from "../input.js";
import { unpack } from "../matrices.js";
import { norm } from "./norms.js";
import { expand } from "./polynomial.js";
import { frameOf, positive, type Saddle, saddleOf, unverified } from "./saddle.js";
import { Tube } from "./tube.js";
import type {
  Frame,
  LocalManifold,
  ManifoldProofOptions,
  ManifoldResult,
  ProofStop,
} from "./types.js";

/** Each trial is this much above what the last one showed to be needed. The trial is then proved. */
const HEADROOM = 1.05;
const MAX_TRIALS = 12;
const THINNEST = 1e-100;
/** Without scales, the manifold is halved until it is this thin, or halving no longer helps. */
const THIN_ENOUGH = 1e-12;
const MAX_HALVINGS = 40;

export interface Proof {
  readonly local: LocalManifold;
  readonly tube: Tube;
}

type Failure = Unverified<ProofStop>;

/** With `needs`, a thicker tube or a steeper cone may do. */
type Verdict =
  | { readonly domain: LocalManifold["domain"] }
  | { readonly failure: Failure; readonly needs?: [thickness: number, slope: number] };

const about = (x: number): string => x.toPrecision(3);

/** Checks the theorem's conditions. Requires `thickness ≤ slope`. */
function check(tube: Tube, thickness: number, slope: number): Verdict {
  const { isFlow, isStable, dimension } = tube.saddle;
  const fails = (reason: ProofStop, what: string): Verdict => ({
    failure: unverified(reason, `${what} Lower the scales.`),
  });
  const rough = fails("domain-error", "The model is not proved smooth along the manifold.");
  let [graph, filled] = [tube.sample(1, 0), tube.sample(1, thickness)];
  if (!graph || !filled) return rough;
  const expansion = subDown(tube.expansion(graph), mulUp(norm(tube.tm, filled.blocks.uw), slope));
  if (!(expansion > 0)) {
    const what = `In a cone of slope ${about(slope)}, orbits are not proved to move steadily along the manifold.`;
    return fails("cone-fails", what);
  }
  if (!isFlow && !isStable) {
    // Points of the cone beyond this are mapped out of the domain, so nothing more is asked of them.
    const reach = divUp(1, addDown(1, expansion));
    [graph, filled] = [tube.sample(reach, 0), tube.sample(reach, thickness)];
    if (!graph || !filled) return rough;
  }
  const contraction = tube.contraction(filled);
  const [absolute, relative] = tube.defects(graph);
  if (!(contraction > 0 && absolute + relative < Infinity)) {
    return fails("tube-fails", "Orbits are not proved to cross the sides of the tube one way.");
  }
  const needs: [number, number] = [absolute / contraction, relative / contraction];
  if (!(mulDown(contraction, thickness) > absolute)) {
    const advice = `The thickness must exceed ${about(needs[0])}. Raise it or the order, or lower the scales.`;
    return { failure: unverified("tube-fails", advice), needs };
  }
  if (!(mulDown(contraction, slope) > relative)) {
    return {
      failure: unverified("cone-fails", `The slope must exceed ${about(needs[1])}.`),
      needs,
    };
  }
  return { domain: dimension === 1 || (isFlow && tube.exitsBox(filled)) ? "box" : "ball" };
}

/** Raises the thickness and the slope, unless they are given, until the conditions hold. */
function proveFrame(saddle: Saddle, frame: Frame, given: ManifoldProofOptions): Proof | Failure {
  const polynomial = expand(saddle, frame, true);
  if (polynomial.status === "unverified") return polynomial;
  const graph = polynomial.coordinates.slice(frame.dimension);
  const tube = new Tube(saddle, frame.scales, graph);
  let thickness = given.thickness ?? Math.min(THINNEST, given.slope ?? 1);
  let slope = given.slope ?? thickness;
  let verdict = check(tube, thickness, slope);
  for (let trial = 1; "failure" in verdict; trial++) {
    const { failure, needs } = verdict;
    if (!needs || trial > MAX_TRIALS) return failure;
    const thicker = given.thickness ?? Math.max(thickness, HEADROOM * needs[0]);
    const steeper = given.slope ?? Math.max(slope, thicker, HEADROOM * needs[1]);
    if (thicker > steeper || (thicker === thickness && steeper === slope)) return failure;
    [thickness, slope] = [thicker, steeper];
    verdict = check(tube, thickness, slope);
  }
  const { names } = saddle.system;
  const tm = taylorModels({ variables: frame.dimension, order: saddle.order });
  const models = tube
    .states(tube.tm, ...tube.extent(1, thickness))
    .map((x) => tm.widen(tm.fromPolynomial(x), { lo: 0, hi: x.remainder }));
  const local: LocalManifold = {
    status: "verified",
    ...frame,
    point: byName(names, unpack(saddle.point)),
    domain: verdict.domain,
    models: byName(names, models),
    error: Math.max(...models.map(({ remainder }) => remainder)),
    ...{ graph, thickness, slope },
  };
  return { local, tube };
}

export function proveSaddle(saddle: Saddle, options: ManifoldProofOptions): Proof | Failure {
  const { scales, thickness, slope } = options;
  positive("thickness", thickness);
  positive("slope", slope);
  if ((slope ?? Infinity) < (thickness ?? 0)) refuseValue("slope", "at least the thickness", slope);
  if (saddle.dimension === saddle.axes.length) {
    const advice = `Every direction is ${options.kind}, so the manifold fills a neighbourhood of the point.`;
    return unverified("not-a-saddle", advice);
  }
  let best = proveFrame(saddle, frameOf(saddle, scales ?? 1), options);
  for (let k = 1, scale = 0.5; scales === undefined && k <= MAX_HALVINGS; k++, scale /= 2) {
    const last = "local" in best ? best.local.thickness : Infinity;
    if (last <= (thickness ?? THIN_ENOUGH)) break;
    const next = proveFrame(saddle, frameOf(saddle, scale), options);
    if (last < Infinity && !("local" in next && next.local.thickness < last / 3)) break;
    best = next;
  }
  return best;
}

const PROVE_MANIFOLD_OPTIONS = [
  "thickness",
  "slope",
  "guess",
  "kind",
  "period",
  "order",
  "scales",
  "file",
] as const;

/**
 * Encloses the stable or unstable manifold of a saddle of a map or flow, near the saddle. Without
 * `scales`, they start at 1 and are halved until the tube is thin.
 *
 * Guarantee: if verified, then for each value of the model's parameters and each `u` in the `domain`, the
 * `models` at `u` hold a point whose orbit stays in the tube and tends to the saddle: forward in time
 * for a stable manifold, and backward for an unstable one. Under a flow, every orbit of the manifold
 * passes through the tube's rim, at a `u` on the domain's boundary.
 *
 * @example
 * proveManifold("x' = y\ny' = sin(x)", { guess: { x: 0, y: 0 }, kind: "unstable" }); // y = 2·sin(x/2)
 */
export function proveManifold(
  model: string | Model,
  options: ManifoldProofOptions,
): ManifoldResult {
  checkOptions(options, PROVE_MANIFOLD_OPTIONS);
  const saddle = saddleOf(model, options);
  const proof = "status" in saddle ? saddle : proveSaddle(saddle, options);
  return "local" in proof ? proof.local : proof;
}
