// Interval Newton in balls, for many digits and for orbits along which doubles lose them all.
import { type Ball, type BallArithmetic, ballArithmetic } from "@enclose/ball";
import type { MapSystem } from "../system/map.js";
import { type Orbit, orbitIn } from "../system/orbit-in.js";

export const MAX_DIGITS = 1000;
const BITS_PER_DIGIT = Math.LN10 / Math.LN2;
const MAX_STEPS = 30;

export type Balls = BallArithmetic<Ball>;

/** Decimal ends, rounded outward. */
export interface DecimalBounds {
  readonly lo: string;
  readonly hi: string;
}

export function decimalsOf(balls: Balls, x: Ball, digits: number): DecimalBounds {
  const [lo, hi] = balls.toDecimals(x, { digits });
  return { lo, hi };
}

/** About the binary logarithm of the size of a ball's midpoint. */
const sizeOf = (x: Ball): number => (x.lead === 0 ? -Infinity : x.top);

/**
 * Encloses every δ with (I − D)δ in `residual`, by Gauss-Jordan elimination. If no pivot holds zero, all
 * I − D are regular; otherwise the quotients are undefined.
 */
function correction(
  balls: Balls,
  derivative: readonly Ball[],
  residual: readonly Ball[],
): Ball[] | undefined {
  const { sub, mul, div, fromNumber } = balls;
  const n = residual.length;
  const rows = residual.map((b, i) => [
    ...residual.map((_, j) => sub(fromNumber(+(i === j)), derivative[i * n + j])),
    b,
  ]);
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++)
      if (sizeOf(rows[i][k]) > sizeOf(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    const pivot = rows[k].map((x) => div(x, rows[k][k]));
    for (const [i, row] of rows.entries())
      rows[i] = i === k ? pivot : row.map((x, j) => sub(x, mul(row[k], pivot[j])));
  }
  const delta = rows.map((row) => row[n]);
  return delta.every(balls.isDefined) ? delta : undefined;
}

function residualOf(balls: Balls, { points }: Orbit<Ball>): Ball[] {
  return points[points.length - 1].map((x, i) => balls.sub(x, points[0][i]));
}

/** Newton's method, until its steps are lost in rounding. Approximate; the balls returned are exact. */
export function polishIn(
  balls: Balls,
  map: MapSystem,
  start: readonly Ball[],
  period: number,
): Ball[] {
  const follow = orbitIn(map, balls, period);
  let z = start.map(balls.midpoint);
  for (let step = 0; step < MAX_STEPS; step++) {
    const orbit = follow(z);
    const delta = correction(balls, orbit.derivative, residualOf(balls, orbit));
    if (!delta) break;
    z = z.map((x, i) => balls.midpoint(balls.add(x, delta[i])));
    if (
      delta.every(
        (x, i) => balls.accuracy(x) < 8 || sizeOf(x) < Math.max(0, sizeOf(z[i])) - balls.bits,
      )
    )
      break;
  }
  return z;
}

export interface PrecisePoint {
  readonly balls: Balls;
  /** They hold the point and no other, and each is narrower than was asked for. */
  readonly decimals: DecimalBounds[];
  /** The orbit of the point. */
  readonly orbit: Orbit<Ball>;
  readonly leastPeriod?: number;
}

/** One attempt, in a box of radius 2^-bits about the polished start, with twice as many working bits. */
function attempt(
  map: MapSystem,
  startIn: (balls: Balls) => Ball[],
  period: number,
  bits: number,
): PrecisePoint | undefined {
  const balls = ballArithmetic({ bits: 2 * bits });
  const follow = orbitIn(map, balls, period);
  const z = polishIn(balls, map, startIn(balls), period);
  if (!z.every(balls.isDefined)) return undefined;
  const alone = z.map((x) =>
    balls.widen(x, balls.ldexp(balls.fromNumber(1), Math.max(0, sizeOf(x)) - bits)),
  );
  const isAlone = (box: readonly Ball[]): boolean =>
    box.every((x, i) => balls.containsInInterior(alone[i], x));
  const { derivative, regularity } = follow(alone);
  if (regularity !== "smooth" && regularity !== "lipschitz") return undefined;
  const point = correction(balls, derivative, residualOf(balls, follow(z)))?.map((x, i) =>
    balls.add(z[i], x),
  );
  if (!point) return undefined;
  const decimals = point.map((x) => decimalsOf(balls, x, Math.ceil(bits / BITS_PER_DIGIT) + 2));
  if (!isAlone(decimals.map(balls.from))) return undefined;
  const orbit = follow(point);
  // An image of the point is periodic too, so if it lies where the point is alone, it is the point.
  const first = orbit.points.findIndex(
    (image, k) =>
      k > 0 &&
      period % k === 0 &&
      !image.some((x, i) => balls.less(x, point[i]) || balls.less(point[i], x)),
  );
  return {
    balls,
    decimals,
    orbit,
    leastPeriod: first === period || isAlone(orbit.points[first]) ? first : undefined,
  };
}

/** Proves a periodic point near a start, to `digits` digits or, if its orbit needs that, up to four times as many. */
export function isolatePrecisely(
  map: MapSystem,
  startIn: (balls: Balls) => Ball[],
  period: number,
  digits: number,
): PrecisePoint | undefined {
  const bits = Math.ceil(Math.max(digits, 25) * BITS_PER_DIGIT) + 4;
  for (const factor of [1, 2, 4]) {
    const found = attempt(map, startIn, period, factor * bits);
    if (found) return found;
  }
  return undefined;
}
