// Describes a stepper's state for callers.
import type { Ball } from "@enclose/ball";
import type { Bounds } from "@enclose/core";
import { type Doubleton, derivativeOf } from "./doubleton.js";
import type { JetFailure } from "./jets/jets.js";
import { boundsOf, type MidRad, shift, zeros } from "./midrad.js";
import type { Stepper } from "./stepper.js";
import type {
  AffineSet,
  Box,
  DecimalBounds,
  Effort,
  Enclosed,
  FlowStop,
  PoincareStop,
  Stopped,
} from "./types.js";

function table<T>(n: number, entry: (i: number, j: number) => T): T[][] {
  return Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
}

export function named<T>(names: readonly string[], entry: (i: number) => T): Record<string, T> {
  return Object.fromEntries(names.map((name, i) => [name, entry(i)]));
}

export function boxOf(names: readonly string[], x: MidRad): Box {
  return named(names, (i) => boundsOf(x, i));
}

/** The leading `n × n` block of a square matrix of order `size`. */
export function blockOf(matrix: MidRad, size: number, n: number): Bounds[][] {
  return table(n, (i, j) => boundsOf(matrix, i * size + j));
}

/**
 * The first `n` coordinates of `centre + generators·spans + frame·radii`, where the matrices are
 * points. The centre's own radii get a column each.
 */
export function affineOf(
  n: number,
  centre: MidRad,
  {
    generators,
    spans,
    frame,
    radii,
    scale,
  }: Pick<Doubleton, "generators" | "spans" | "frame" | "radii" | "scale">,
): AffineSet {
  const sides = (x: MidRad): number[] => {
    const unscaled = zeros(x.rad.length);
    shift(unscaled, x, scale);
    return [...unscaled.rad];
  };
  const row = (matrix: MidRad, i: number, { rad: { length } }: MidRad): Float64Array =>
    matrix.mid.subarray(i * length, (i + 1) * length);
  const halves = [...sides(spans), ...sides(radii), ...centre.rad.subarray(0, n)];
  return {
    centre: [...centre.mid.subarray(0, n)],
    matrix: table(n, (i, j) => +(i === j)).map((unit, i) => [
      ...row(generators, i, spans),
      ...row(frame, i, radii),
      ...unit,
    ]),
    box: halves.map((half) => ({ lo: -half, hi: half })),
  };
}

export function effortOf({ settings: { method, order }, steps }: Stepper): Effort {
  return { method, order, steps };
}

export function enclosedOf(
  stepper: Stepper,
  states: readonly string[],
  jacobian = false,
): Enclosed {
  const { digits, precision } = stepper.settings;
  const { balls } = precision;
  const snapshot = stepper.save();
  const { point, shape } = snapshot;
  const n = states.length;
  const size = stepper.jets.dimension;
  const ball = (i: number): Ball =>
    balls.widen(point[i], balls.ldexp(balls.fromNumber(shape.deviation.rad[i]), shape.scale));
  const bounds = (i: number): Bounds => {
    const around = balls.bounds(ball(i));
    const { lo, hi } = boundsOf(shape.box, i);
    // The box is NaN only if the initial set is too wide for doubles.
    return lo <= hi ? { lo: Math.max(lo, around.lo), hi: Math.min(hi, around.hi) } : around;
  };
  const centre = zeros(size);
  stepper.centre.enclose(centre, stepper.centre.start);
  const asStates = jacobian && !shape.derivative;
  const matrix = asStates
    ? table(n, (i, j) => bounds(n + i * n + j))
    : shape.derivative && blockOf(derivativeOf(shape), size, n);
  const enclosed = {
    t: balls.bounds(point[size]),
    state: named(states, bounds),
    ...(matrix && { jacobian: matrix }),
    set: { ...affineOf(n, centre, shape), snapshot },
  };
  if (digits === undefined) return enclosed;
  const decimals = (x: Ball): DecimalBounds => {
    const [lo, hi] = balls.toDecimals(x, { digits });
    return { lo, hi };
  };
  const precise = {
    t: decimals(point[size]),
    state: named(states, (i) => decimals(ball(i))),
    ...(asStates && { jacobian: table(n, (i, j) => decimals(ball(n + i * n + j))) }),
  };
  return { ...enclosed, precise };
}

/** Why a run ends early: a reason, or what the stepper met. */
export type Obstacle = PoincareStop | JetFailure | "stalled";

const ADVICE: Record<Exclude<PoincareStop, "domain-error">, string> = {
  "blow-up":
    "The steps have shrunk to nothing. The solution may become infinite or meet a singularity here.",
  "too-wide": "No further step can be proved for the whole set, or some of its solutions blow up.",
  "step-limit":
    "The limit on steps was reached. Raise it; if steps are short, the problem may be stiff.",
  "time-limit": "The time limit was reached. Raise it, or continue from the set that was reached.",
  stopped: "The work was stopped on request.",
  "not-transversal":
    "The solutions are not proved either to miss the section or to cross it. They may touch it.",
  "no-crossing": "No crossing was found in the time allowed.",
};

export function stoppedAt<Reason extends PoincareStop = FlowStop>(
  stepper: Stepper,
  obstacle: Obstacle,
  reached: Enclosed,
): Stopped<Reason> {
  const wide = !Number.isNaN(stepper.wideSince);
  let reason = obstacle as PoincareStop;
  if (obstacle === "stalled" || obstacle === "overflow") reason = wide ? "too-wide" : "blow-up";
  let advice = ADVICE[reason as keyof typeof ADVICE];
  if (advice === undefined) {
    const what = obstacle === "div" ? "A division" : `The function ${obstacle}`;
    reason = "domain-error";
    advice = `${what} in the equations is not proved defined and smooth beyond here.`;
  }
  if (wide && ["too-wide", "domain-error", "not-transversal"].includes(reason)) {
    const since = Number(stepper.wideSince.toPrecision(3));
    advice += ` The enclosure has been wide since about t = ${since}. Start from a smaller set, or from a point with more digits.`;
  }
  return { status: "unverified", reason: reason as Reason, advice, reached, ...effortOf(stepper) };
}
