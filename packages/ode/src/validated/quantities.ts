// Reads the values that a model or a caller gives, as balls.

import type { Ball, BallArithmetic } from "@enclose/ball";
import { EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { interpreter } from "@enclose/expression";
import { type Graph, parseRange, type Range, select } from "@enclose/expression/compiler";
import { inOption } from "../approximate/input.js";
import type { Quantity } from "./types.js";

type Balls = BallArithmetic<Ball>;

function between(balls: Balls, name: string, lo: Ball, hi: Ball): Ball {
  const value = lo === hi ? lo : balls.hull(lo, hi);
  if (!(balls.isDefined(value) && Math.abs(value.top) < 1e9 && inRange(balls, value))) {
    throw new EncloseError("non-finite", `${name} is undefined, or too large for a double`);
  }
  if (lo !== hi && balls.less(hi, lo)) {
    throw new EncloseError("invalid-argument", `the range of ${name} has its ends reversed`);
  }
  return value;
}

function inRange(balls: Balls, value: Ball): boolean {
  const size = Math.abs(balls.toNumber(value)) + balls.toNumber(balls.radius(value));
  return size < Number.MAX_VALUE;
}

/** Encloses a range of a graph, whose ends may use the `known` inputs. */
export function readRange(
  balls: Balls,
  name: string,
  graph: Graph,
  { lo, hi }: Range,
  known: ReadonlyMap<string, Ball> = new Map(),
): Ball {
  if (lo === undefined || hi === undefined) {
    throw new EncloseError("non-finite", `${name} needs a value or a bounded range`);
  }
  const formula = select(graph, [lo, hi], [...known.keys()]);
  const [first, last] = interpreter(formula, balls)([...known.values()]);
  return between(balls, name, first, lo === hi ? first : last);
}

export function readQuantity(balls: Balls, name: string, value: Quantity): Ball {
  if (typeof value === "string") {
    const { graph, range } = inOption(name, value, () => parseRange(value));
    return readRange(balls, name, graph, range);
  }
  if (typeof value === "number") {
    if (Number.isFinite(value)) return balls.fromNumber(value);
    throw new EncloseError("non-finite", `${name} must be finite, not ${value}`);
  }
  if (typeof value?.lo !== "number" || typeof value.hi !== "number") {
    refuseValue(name, "a number, a constant expression or {lo, hi}", value);
  }
  return between(balls, name, balls.fromNumber(value.lo), balls.fromNumber(value.hi));
}

/** Reads one number, not a range. */
export function readConstant(balls: Balls, name: string, value: number | string): Ball {
  if (typeof value === "number") return readQuantity(balls, name, value);
  if (typeof value === "string") {
    const { graph, range } = inOption(name, value, () => parseRange(value));
    if (range.lo === range.hi) return readRange(balls, name, graph, range);
  }
  return refuseValue(name, "a number or a constant expression", value);
}

/** Past this, the difference of two times could overflow in double-double products. */
const MAX_TIME = 1e290;

export function checkedTime(balls: Balls, name: string, time: Ball): Ball {
  if (Math.abs(balls.toNumber(time)) <= MAX_TIME) return time;
  throw new EncloseError("limit-exceeded", `${name} must be at most ${MAX_TIME} in size`);
}

/** Whether a ball is wider than rounding alone would make it. */
export const isWide = (balls: Balls, value: Ball): boolean =>
  balls.accuracy(value) < balls.bits - 24;
