// The point that a manifold belongs to, and its eigen-coordinates.

import { EncloseError, type Unverified } from "@enclose/core";
import { checkWhole, refuseValue } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import {
  approximateEigen,
  encloseInverse,
  type IntervalArray,
  intervalArray,
} from "@enclose/verified-linear/small";
import { MAX_ITERATES } from "../input.js";
import { midpoints, points, times } from "../matrices.js";
import { locate } from "../periodic/local.js";
import { pieceOf, readModel } from "../system/index.js";
import { MapSystem } from "../system/map.js";
import type { Frame, FrameStop, ManifoldOptions } from "./types.js";

const MAX_ORDER = 100;
/** Shares of an eigenvalue below which it counts as neutral, or as real. They decide no proof. */
const NEGLIGIBLE = 1e-10;
/** Eigenvectors whose inverse has larger entries are as good as dependent. */
const MAX_CONDITION = 1e7;

export interface Saddle extends Omit<Frame, "scales"> {
  readonly model: Model;
  /** The map, or the vector field. */
  readonly system: MapSystem;
  readonly isFlow: boolean;
  readonly isStable: boolean;
  readonly period: number;
  readonly order: number;
  readonly point: IntervalArray;
  /** The matrix whose columns are the axes, and an enclosure of its inverse. */
  readonly basis: Float64Array;
  readonly inverse: IntervalArray;
  /** About the derivative at the point, in that basis. */
  readonly linear: Float64Array;
  /** The axes of each real eigenvalue or complex pair. */
  readonly blocks: number[][];
}

export function unverified<Reason extends string>(
  reason: Reason,
  advice: string,
): Unverified<Reason> {
  return { status: "unverified", reason, advice };
}

export function positive(name: string, value: number | undefined): void {
  if (value === undefined || (typeof value === "number" && value > 0 && value < Infinity)) return;
  refuseValue(name, "a positive number", value);
}

export function oneOf(name: string, value: unknown, choices: readonly string[]): void {
  if (!choices.includes(value as string)) refuseValue(name, `"${choices.join('" or "')}"`, value);
}

/** The field F of a flow, and the map x + F(x), whose fixed points are the equilibria. */
function mapsOfFlow(model: Model, file?: string): [MapSystem, MapSystem] {
  const { graph, states, variables, controls, next, time } = model;
  const fail = (detail: string, line?: number): never => {
    throw new EncloseError("invalid-model", detail, { file, line });
  };
  if (time !== undefined) fail("a flow that depends on the time t has no equilibria to start from");
  for (const { name, line } of [...variables, ...controls, ...next]) {
    fail(`${name} must be a state or a param of the flow`, line);
  }
  const sums = states.map(
    ({ node, derivative }) => ({ op: "add", a: node, b: derivative }) as const,
  );
  const common = {
    ...model,
    graph: { inputs: graph.inputs, nodes: [...graph.nodes, ...sums] },
    states: [],
    variables: states.map(({ name, node, line }) => ({
      name,
      node,
      line,
      range: {},
      integer: false,
    })),
  };
  const mapTo = (image: (i: number) => number): MapSystem => {
    const images = states.map(({ name, line }, i) => ({ name, line, node: image(i) }));
    return new MapSystem({ ...common, next: images }, file);
  };
  return [mapTo((i) => states[i].derivative), mapTo((i) => graph.nodes.length + i)];
}

interface Mode {
  /** Positive if orbits along it move away from the point. */
  readonly rate: number;
  readonly axes: number[][];
  readonly eigenvalues: Frame["eigenvalues"];
}

/** One entry for each real eigenvalue or complex pair. */
function modesOf(derivative: Float64Array, n: number, isFlow: boolean): Mode[] {
  const { values, vectors } = approximateEigen(derivative, n) ?? {};
  if (!values || !vectors) return [];
  return Array.from(values.re, (re, k): Mode[] => {
    const im = values.im[k];
    const modulus = Math.hypot(re, im);
    const rate = isFlow ? re : Math.log(modulus);
    const parts = [vectors.re, vectors.im].map((part) =>
      Array.from(part.subarray(k * n, (k + 1) * n), (entry) => entry + 0),
    );
    if (Math.abs(im) <= NEGLIGIBLE * modulus) {
      return [{ rate, axes: [parts[0]], eigenvalues: [{ re, im: 0 }] }];
    }
    return im < 0
      ? []
      : [
          {
            rate,
            axes: parts,
            eigenvalues: [
              { re, im },
              { re, im: -im },
            ],
          },
        ];
  }).flat();
}

/** Proves the point, and finds approximate axes whose inverse is enclosed. */
export function saddleOf(
  source: string | Model,
  options: ManifoldOptions,
): Saddle | Unverified<FrameStop> {
  const model = readModel(source, options);
  const { kind, file } = options;
  oneOf("kind", kind, ["stable", "unstable"]);
  const order = checkWhole("order", options.order ?? 20, 1, MAX_ORDER);
  const period = checkWhole("period", options.period ?? 1, 1, MAX_ITERATES);
  const isFlow = model.states.length > 0;
  if (isFlow && period !== 1) refuseValue("period", "left out for a flow", period);
  const [system, stepped = system] = isFlow
    ? mapsOfFlow(model, file)
    : [new MapSystem(model, file)];
  const n = system.names.length;

  const found = locate(stepped, options.guess, period);
  if ("status" in found) {
    const advice = "No isolated equilibrium was proved near the guess. An eigenvalue may be 0.";
    return isFlow ? unverified(found.reason, advice) : found;
  }
  const { derivative, regularity } = system.image(pieceOf(found.box), period);
  if (!derivative || regularity !== "smooth") {
    return unverified("domain-error", "The model is not smooth at the point.");
  }
  const middle = midpoints(derivative);
  const modes = modesOf(middle, n, isFlow).sort((a, b) => Math.abs(b.rate) - Math.abs(a.rate) || 0);
  const isNeutral = ({ rate, eigenvalues: [{ re, im }] }: Mode): boolean =>
    Math.abs(rate) <= NEGLIGIBLE * (isFlow ? Math.hypot(re, im) : 1);
  if (modes.some(isNeutral)) {
    return unverified("not-hyperbolic", "An eigenvalue is neutral, or nearly so.");
  }
  const isStable = kind === "stable";
  const tangent = modes.filter(({ rate }) => rate < 0 === isStable);
  const sorted = [...tangent, ...modes.filter((mode) => !tangent.includes(mode))];
  const axes = sorted.flatMap((mode) => mode.axes);
  const basis = new Float64Array(n * n).map((_, at) => axes[at % n]?.[Math.floor(at / n)]);
  const inverse = intervalArray(n * n);
  const isBasis = axes.length === n && encloseInverse(points(basis), n, inverse);
  if (!(isBasis && inverse.hi.every((entry) => Math.abs(entry) < MAX_CONDITION))) {
    return unverified("not-diagonalisable", "The derivative has no basis of eigenvectors.");
  }
  if (tangent.length === 0) {
    return unverified("no-manifold", `The point has no ${kind} direction. Try the other kind.`);
  }
  let count = 0;
  return {
    ...{ model, system, isFlow, isStable, period, order, axes, basis, inverse },
    point: found.box,
    dimension: tangent.flatMap((mode) => mode.axes).length,
    eigenvalues: sorted.flatMap((mode) => mode.eigenvalues),
    linear: midpoints(times(inverse, times(points(middle), points(basis), n), n)),
    blocks: sorted.map((mode) => mode.axes.map(() => count++)),
  };
}

export function frameOf(
  { dimension, axes, eigenvalues }: Saddle,
  given: NonNullable<ManifoldOptions["scales"]>,
): Frame {
  const scales = Array.isArray(given) ? [...given] : new Array(dimension).fill(given);
  if (scales.length !== dimension) {
    const detail = `the manifold has dimension ${dimension}, but there are ${scales.length} scales`;
    throw new EncloseError("dimension-mismatch", detail);
  }
  if (!scales.every((scale) => Number.isFinite(scale) && scale !== 0)) {
    refuseValue("scales", "finite numbers other than 0", given);
  }
  return { dimension, axes, eigenvalues, scales };
}
