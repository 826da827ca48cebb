import * as ball from "../ball.js";
import { type Ball, EXACT } from "../ball.js";
import { bounds } from "../convert.js";
import { add, sub } from "../sum.js";
import { type LimbBall, UNDEFINED } from "./accumulate.js";

/** The same set, exactly. */
export function toBall({ limbs, error }: LimbBall): Ball {
  const middle = limbs.reduce((sum, limb) => add(sum, ball.fromNumber(limb), EXACT), ball.ZERO);
  return ball.widen(middle, ball.fromNumber(error));
}

/** At most `most` limbs, peeled off exactly; what is left is the error. */
export function fromBall(x: Ball, most: number): LimbBall {
  const limbs: number[] = [];
  let rest = x;
  while (limbs.length < most) {
    const limb = ball.toNumber(rest);
    if (!Number.isFinite(limb)) return UNDEFINED;
    if (limb === 0) break;
    limbs.push(limb);
    rest = sub(rest, ball.fromNumber(limb), EXACT);
  }
  const { lo, hi } = bounds(rest);
  const error = Math.max(Math.abs(lo), Math.abs(hi));
  return error < Infinity ? { limbs, error } : UNDEFINED;
}
