// Fixed points of an iterate F of any system, by Newton's method on x − F(x).
import { subDown, subUp } from "@enclose/eft";
import {
  type Expandable,
  type Expansion,
  Newton,
  type Square,
} from "@enclose/optimize/contractors";
import { middle } from "@enclose/optimize/search";
import {
  approximateInverse,
  type IntervalArray,
  intervalArray,
} from "@enclose/verified-linear/small";
import {
  areDisjoint,
  fromFlat,
  hullOf,
  identity,
  isInside,
  midpoints,
  minus,
  points,
  times,
  toFlat,
  widthOf,
} from "../matrices.js";
import { pieceOf } from "../system/index.js";
import type { Image, Piece, System } from "../system/types.js";

const MAX_STEPS = 40;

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

/** x − F(x), in the form that interval Newton takes. */
export class Displacement implements Expandable {
  readonly newton: Newton;
  readonly square: Square;
  /** Holds the image of the box that was last expanded on. */
  image: IntervalArray;
  private readonly piece: Piece;
  private readonly expansion: Expansion;

  constructor(
    private readonly system: System,
    private readonly iterates: number,
  ) {
    const axes = system.names.map((_, i) => i);
    const n = axes.length;
    const centre = new Float64Array(n);
    this.newton = new Newton(n);
    this.square = { rows: axes, columns: axes };
    this.image = intervalArray(n);
    this.piece = {
      centre: { lo: centre, hi: centre },
      matrix: identity(n),
      offsets: intervalArray(n),
    };
    this.expansion = {
      centre,
      values: new Float64Array(2 * n),
      matrix: new Float64Array(2 * n * n),
      isLipschitz: true,
    };
  }

  expand(box: Float64Array): Expansion | undefined {
    const { system, iterates, piece, expansion } = this;
    const { centre, values, matrix } = expansion;
    const n = system.names.length;
    for (let i = 0; i < n; i++) {
      centre[i] = middle(box[2 * i], box[2 * i + 1]);
      piece.offsets.lo[i] = subDown(box[2 * i], centre[i]);
      piece.offsets.hi[i] = subUp(box[2 * i + 1], centre[i]);
    }
    const { box: image, derivative, ofCentre } = system.image(piece, iterates, true);
    this.image = image;
    if (!derivative) return undefined;
    const value = ofCentre ?? system.image(pieceOf(piece.centre), iterates, false).box;
    for (let i = 0; i < n; i++) {
      values[2 * i] = subDown(centre[i], value.hi[i]);
      values[2 * i + 1] = subUp(centre[i], value.lo[i]);
      for (let j = 0, at = i * n; j < n; j++, at++) {
        matrix[2 * at] = subDown(+(i === j), derivative.hi[at]);
        matrix[2 * at + 1] = subUp(+(i === j), derivative.lo[at]);
      }
    }
    return expansion;
  }
}

/** A tight box that holds exactly one fixed point, such that `start` holds no other. */
export function isolate(
  system: System,
  start: IntervalArray,
  iterates: number,
): IntervalArray | undefined {
  const displacement = new Displacement(system, iterates);
  const box = toFlat(start);
  return displacement.newton.isolate(displacement, box, displacement.square)
    ? fromFlat(box)
    : undefined;
}

/**
 * The least period of an isolated fixed point of the `period`-th iterate, if it can be proved.
 *
 * The point's images are fixed by that iterate too. So an image that misses the point's box is another
 * point, and one that shares with it a box that holds at most one is the same point. So is a point of the
 * shorter period that lies where the point is alone.
 */
export function leastPeriod(
  system: System,
  { box, alone }: Isolated,
  period: number,
): number | undefined {
  for (let divisor = 1; divisor < period; divisor++) {
    if (period % divisor !== 0) continue;
    const image = system.image(pieceOf(box), divisor, false).box;
    if (areDisjoint(image, box)) continue;
    if (isolate(system, hullOf(box, image), period)) return divisor;
    const shorter = isolate(system, box, divisor);
    return shorter && isInside(shorter, alone) ? divisor : undefined;
  }
  return period;
}
