// Why an operation on defined balls gave the undefined one.
import type { Unverified } from "@enclose/core";
import { accuracy, type Ball, exponentAbove } from "./ball.js";
import type { BallArithmetic } from "./interface.js";
import { isBall } from "./operands.js";

export type FaultReason = "pole" | "outside-domain" | "out-of-range";

/** A fault is `certain` if no higher precision can mend it. */
export interface Fault extends Omit<Unverified<FaultReason>, "status"> {
  readonly certain: boolean;
}

/** The ends of the closed domain, and its description. */
const DOMAINS: Readonly<Record<string, readonly [number, number | undefined, string]>> = {
  sqrt: [0, undefined, "0 or more"],
  rsqrt: [0, undefined, "above 0"],
  log: [0, undefined, "above 0"],
  log1p: [-1, undefined, "above −1"],
  asin: [-1, 1, "from −1 to 1"],
  acos: [-1, 1, "from −1 to 1"],
  atanh: [-1, 1, "strictly between −1 and 1"],
  acosh: [1, undefined, "1 or more"],
};

/** 2^47. An underflow leaves a ball around 0 that is smaller than 2 to minus this. */
const UNDERFLOW = 140737488355328;

/** Whether `x` looks like an underflow. A cancellation among tiny numbers does too, but narrows. */
export const hasVanished = (x: Ball): boolean => exponentAbove(x) < -UNDERFLOW && accuracy(x) < 1;

export const TOO_SMALL = "too near 0 for its digits: the limit is about 10^(−10^14).";

export function diagnose(A: BallArithmetic<Ball>, name: string, args: readonly Ball[]): Fault {
  const [x, y] = args;
  const balls = args.filter(isBall);
  if (hasVanished(name === "div" ? y : x)) {
    const advice = `An argument of ${name} is ${TOO_SMALL}`;
    return { reason: "out-of-range", advice, certain: false };
  }
  const zero = A.from(0);
  const shown = (t: Ball): string => A.format(t, { digits: 6 });
  const pole = (what: string, t: Ball): Fault => ({
    reason: "pole",
    advice: A.isExact(t)
      ? `${what} is exactly 0.`
      : `${what} is ${shown(t)}, which cannot be told from 0: this is a pole, or very near one.`,
    certain: A.isExact(t),
  });
  if (name === "div" && A.overlaps(y, zero)) return pole("A divisor", y);
  const isInverse = name === "pown" ? Number(y) < 0 : name === "pow" && A.less(y, zero);
  if (isInverse && A.overlaps(x, zero)) return pole("The base of a negative power", x);
  if (name === "tan" && !A.contains(A.cos(x), A.from(1))) {
    return pole("The cosine of an argument of tan", A.cos(x));
  }
  if (name === "atan2") {
    const advice = "The arguments of atan2 cannot be told from the origin, which has no angle.";
    return { reason: "outside-domain", advice, certain: A.isExact(x) && A.isExact(y) };
  }
  if (name === "pow" && !A.less(zero, x)) {
    const advice = `The base of a power is ${shown(x)}. Unless the exponent is exactly an integer, the base must be proved above 0.`;
    return { reason: "outside-domain", advice, certain: A.isExact(x) && A.isExact(y) };
  }
  if (Object.hasOwn(DOMAINS, name)) {
    const [lo, hi, wanted] = DOMAINS[name];
    const certain =
      A.isExact(x) || A.less(x, A.from(lo)) || (hi !== undefined && A.less(A.from(hi), x));
    const verdict = certain ? "must be" : "cannot be proved";
    const advice = `An argument of ${name} is ${shown(x)}, and ${verdict} ${wanted}.`;
    return { reason: "outside-domain", advice, certain };
  }
  const advice =
    name === "tan"
      ? `An argument of tan is ${shown(x)}, which is too wide or too large to keep clear of the poles.`
      : `A result of ${name} may be too large: the limit is about 10^(10^14).`;
  const certain = name !== "tan" && balls.every((t) => accuracy(t) > 64);
  return { reason: "out-of-range", advice, certain };
}
