import { type Bounds, EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { addDown, addUp, subDown, subUp } from "@enclose/eft";
import type { Monomials } from "../monomials.js";
import type { BoundOptions } from "../types.js";
import { directBounds, quadraticBounds } from "./basic.js";
import { refinedMinimum } from "./refine.js";

/** The share of the width to which `"refine"` works if it is given no tolerance. */
const DEFAULT_SHARE = 1e-6;
const DEFAULT_BOXES = 10_000;
const METHODS = ["direct", "quadratic", "refine"];

export function checkTolerance(tolerance: number | undefined): void {
  if (tolerance === undefined || (typeof tolerance === "number" && tolerance >= 0)) return;
  throw new EncloseError("invalid-argument", `tolerance must be 0 or more, not ${tolerance}`);
}

/** Encloses the range of a polynomial ± `remainder` over [−1, 1]^v. */
export function boundModel(
  monomials: Monomials,
  c: ArrayLike<number>,
  remainder: number,
  options: BoundOptions = {},
): Bounds {
  const { tolerance, maxBoxes = DEFAULT_BOXES } = options;
  const { method = tolerance === undefined ? "quadratic" : "refine" } = options;
  if (!METHODS.includes(method)) {
    const detail = `method must be "direct", "quadratic" or "refine", not "${method}"`;
    throw new EncloseError("invalid-argument", detail);
  }
  checkTolerance(tolerance);
  if (maxBoxes !== Infinity) checkWhole("maxBoxes", maxBoxes, 1, Infinity);
  const ends = new Float64Array(2);
  (method === "direct" ? directBounds : quadraticBounds)(ends, 0, monomials, c, 0);
  let [lo, hi] = ends;
  if (!(hi - lo < Infinity && remainder >= 0)) return { lo: -Infinity, hi: Infinity };
  if (method === "refine") {
    const gap = tolerance ?? DEFAULT_SHARE * (hi - lo);
    const [below, above] = [1, -1].map((sign) => refinedMinimum(monomials, c, sign, gap, maxBoxes));
    lo = Math.max(lo, addDown(c[0], below));
    hi = Math.min(hi, subUp(c[0], above));
  }
  return { lo: subDown(lo, remainder), hi: addUp(hi, remainder) };
}
