import type { Bounds } from "@enclose/core";
import { exponent, mulDown, mulUp, powerOfTwo } from "@enclose/eft";
import { largest } from "../dense/upper.js";
import type { Staggered } from "../staggered/matrix.js";
import { scaleInPlace } from "../staggered/scale.js";

/**
 * Divides `a` in place by the power of two that brings its largest entry near 1, and returns the map
 * that takes bounds on an eigenvalue back.
 */
export function normalise(a: Staggered): { unit: number; restore: (x: Bounds) => Bounds } {
  const power = exponent(largest(a.parts[0]) || 1);
  scaleInPlace(a, {
    rows: new Int32Array(a.rows).fill(-power),
    columns: new Int32Array(a.columns),
  });
  const unit = powerOfTwo(power);
  return {
    unit,
    restore: ({ lo, hi }) => ({ lo: mulDown(lo, unit) + 0, hi: mulUp(hi, unit) + 0 }),
  };
}
