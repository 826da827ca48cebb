// Fixed points of an iterate F of any system, by Newton's method on x − F(x).
import { addUp, subDown } from "@enclose/eft";
import {
  approximateInverse,
  hansenBliekRohn,
  type IntervalArray,
  intervalArray,
  precondition,
} from "@enclose/verified-linear/small";
import {
  areDisjoint,
  copyOf,
  identity,
  isInside,
  meet,
  midpoints,
  minus,
  plus,
  points,
  times,
  widthOf,
} from "../matrices.js";
import { pieceOf } from "../system/index.js";
import type { Image, System } from "../system/types.js";

const MAX_STEPS = 40;
const MAX_INFLATIONS = 8;
const MAX_NARROWINGS = 20;

/** One fixed point, alone in a box. */
export interface Isolated {
  /** Holds the point. */
  readonly box: IntervalArray;
  /** Holds `box`, and no other fixed point. */
  readonly alone: IntervalArray;
}

/**
 * Newton's method in doubles, with steps halved until they lower the residual. Approximate. It gives the
 * image instead if the map cannot be enclosed at the guess.
 */
export function polish(
  system: System,
  guess: readonly number[],
  iterates: number,
): Float64Array | Image {
  const n = guess.length;
  let best = Float64Array.from(guess);
  let least = Infinity;
  let move: Float64Array = new Float64Array(n);
  for (let step = 0; step < MAX_STEPS; step++) {
    const x = best.map((value, i) => value + move[i]);
    const image = system.image(pieceOf(points(x)), iterates, true);
    if (step === 0 && !image.derivative) return image;
    const residual = minus(image.box, points(x));
    const size = Math.hypot(...midpoints(residual));
    if (!(image.derivative && size < least)) {
      move = move.map((value) => value / 2);
      continue;
    }
    [best, least] = [x, size];
    const inverse = midpoints(minus(identity(n), image.derivative));
    if (size <= widthOf(residual) || !approximateInverse(inverse, n, inverse)) break;
    move = midpoints(times(points(inverse), residual, n));
    if (!move.some((value, i) => Math.abs(value) > 4 * Number.EPSILON * Math.abs(x[i]))) break;
  }
  return best;
}

/** Encloses every δ with (I − D)δ in `residual`, for all D in `derivative`; all I − D are then regular. */
function correction(derivative: IntervalArray, residual: IntervalArray): IntervalArray | undefined {
  const n = residual.lo.length;
  const [a, b, delta] = [n * n, n, n].map(intervalArray);
  const solved =
    precondition(minus(identity(n), derivative), residual, n, a, b) &&
    hansenBliekRohn(a, b, n, delta);
  return solved && widthOf(delta) < Infinity ? delta : undefined;
}

/** Interval Newton: a box that holds every fixed point in `box`, of which there is then at most one. */
function newtonImage(
  system: System,
  box: IntervalArray,
  iterates: number,
): IntervalArray | undefined {
  const piece = pieceOf(box);
  const { derivative, ofCentre } = system.image(piece, iterates, true);
  if (!derivative) return undefined;
  const value = ofCentre ?? system.image(pieceOf(piece.centre), iterates, false).box;
  const delta = correction(derivative, minus(value, piece.centre));
  return delta && plus(piece.centre, delta);
}

/** A box that holds both, with `share` of its width and a few roundings to spare on each side. */
export function inflated(a: IntervalArray, b: IntervalArray, share: number): IntervalArray {
  const lo = a.lo.map((end, i) => Math.min(end, b.lo[i]));
  const hi = a.hi.map((end, i) => Math.max(end, b.hi[i]));
  const spare = lo.map((end, i) => share * (hi[i] - end) + 1e-15 * Math.max(-end, hi[i]) + 1e-150);
  return {
    lo: lo.map((end, i) => subDown(end, spare[i])),
    hi: hi.map((end, i) => addUp(end, spare[i])),
  };
}

/**
 * Proves that a box around `start` holds exactly one fixed point, and encloses it tightly.
 *
 * If the Newton image of a box lies in its interior, no point of the boundary is fixed by F, or by any
 * average of F and its linearisation at the centre. So the two have the same degree, which is ±1.
 */
export function isolate(
  system: System,
  start: IntervalArray,
  iterates: number,
): Isolated | undefined {
  let alone = inflated(start, start, 0.1);
  for (let tries = 0; tries < MAX_INFLATIONS; tries++) {
    let box = newtonImage(system, alone, iterates);
    if (!box) return undefined;
    if (!isInside(box, alone)) {
      alone = inflated(start, box, 0.25 * (tries + 1));
      continue;
    }
    for (
      let step = 0, width = Infinity;
      step < MAX_NARROWINGS && widthOf(box) < 0.9 * width;
      step++
    ) {
      width = widthOf(box);
      box = meet(box, newtonImage(system, box, iterates) ?? box);
    }
    return { box, alone };
  }
  return undefined;
}

/**
 * The least period of an isolated fixed point of the `period`-th iterate, if it can be proved.
 *
 * The point's images are fixed by that iterate too. So an image that misses the point's box is another
 * point, and one that shares with it a box where Newton's method finds at most one is the same point.
 * So is a point of the shorter period that lies where the point is alone.
 */
export function leastPeriod(
  system: System,
  { box, alone }: Isolated,
  period: number,
): number | undefined {
  for (let divisor = 1; divisor < period; divisor++) {
    if (period % divisor !== 0) continue;
    const image = copyOf(system.image(pieceOf(box), divisor, false).box);
    if (areDisjoint(image, box)) continue;
    if (newtonImage(system, inflated(box, image, 0), period)) return divisor;
    const shorter = isolate(system, box, divisor);
    return shorter && isInside(shorter.box, alone) ? divisor : undefined;
  }
  return period;
}
