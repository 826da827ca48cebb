import type { Bounds } from "@enclose/core";
import { convexHull, entire, intervalArithmetic } from "@enclose/interval-nearest";
import type { Rigour } from "../ring.js";

/** A double as an interval, or the whole line if it is not finite. */
export const pointOf = (x: number): Bounds => (Number.isFinite(x) ? { lo: x, hi: x } : entire());

/** The scalars of models with double coefficients. */
export const INTERVALS: Omit<Rigour<unknown, Bounds>, "range" | "spread"> = {
  scalars: intervalArithmetic,
  ends: ({ lo, hi }) => [pointOf(lo), pointOf(hi)],
  hull: convexHull,
};
