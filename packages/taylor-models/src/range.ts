// The range of a formula over a box, to a tolerance.

import {
  type Bounds,
  type Budget,
  EncloseError,
  type Unverified,
  watchBudget,
} from "@enclose/core";
import { checkOptions, checkWhole } from "@enclose/core/checks";
import {
  evaluate,
  type Formula,
  parseFormula,
  type Regularity,
  type Value,
} from "@enclose/expression";
import { parseRange, rangeBounds } from "@enclose/expression/compiler";
import { interval } from "@enclose/interval-nearest";
import { checkTolerance } from "./bounders/bound.js";
import { pieceMaker, type Side } from "./bounders/formula.js";
import { type Least, searchLeast } from "./bounders/search.js";

export interface RangeOptions extends Budget<{ readonly boxes: number }> {
  /** How far each end may lie from the true one, absolutely or relatively. Default: 1e-6. */
  readonly tolerance?: number;
  /** The most boxes to examine for each end. Default: 50,000. */
  readonly maxBoxes?: number;
}

export type RangeStop = "precision-limit" | "box-limit" | "time-limit" | "stopped";

/** Values of the formula reach down to `attained.lo` and up to `attained.hi`, or further. */
export type RangeResult = (
  | { readonly status: "verified"; readonly value: Bounds }
  | (Unverified<RangeStop> & { readonly lastEnclosure: Bounds })
) & { readonly attained: Bounds; readonly regularity: Regularity; readonly boxes: number };

const ADVICE: Record<RangeStop, string> = {
  "precision-limit":
    "Doubles cannot settle an end of the range. There may be a pole, or a form such as 0/0, or the tolerance may be too small.",
  "box-limit": "The limit on boxes was reached. Raise the tolerance, or narrow the ranges.",
  "time-limit": "The time limit was reached. Raise it, or raise the tolerance.",
  stopped: "The work was stopped on request.",
};

function sideOf(value: Value): Side {
  if (typeof value !== "string") return { outer: interval(value), inner: interval(value) };
  const { graph, range } = parseRange(value);
  return rangeBounds(graph, range);
}

/**
 * Encloses the range of a formula over a box to a tolerance, by Taylor models on ever smaller boxes.
 *
 * Guarantee: `value`, or `lastEnclosure`, holds every value that the formula takes on the box. If
 * verified, each end is within the tolerance of the true infimum or supremum, or of the tolerance times
 * its size. Points where the formula is undefined are left out; `regularity` says if there may be any.
 *
 * @example
 * encloseRange("x - x^2", { x: "[0, 1]" }); // value: about [0, 0.25], where intervals give [−1, 1]
 */
export function encloseRange(
  source: Formula | string,
  values: Readonly<Record<string, Value>> = {},
  options: RangeOptions = {},
): RangeResult {
  checkOptions(options, ["tolerance", "maxBoxes", "timeLimit", "onProgress", "signal"]);
  const { tolerance = 1e-6, maxBoxes = 50_000 } = options;
  checkTolerance(tolerance);
  if (maxBoxes !== Infinity) checkWhole("maxBoxes", maxBoxes, 1, Infinity);
  const watch = watchBudget(options);
  const formula =
    typeof source === "string"
      ? parseFormula(source, { inputs: Object.keys(values ?? {}) })
      : source;
  const { values: outputs, regularity } = evaluate(formula, values);
  if (outputs.length !== 1) {
    throw new EncloseError("dimension-mismatch", `expected one expression, not ${outputs.length}`);
  }
  let boxes = 0;
  let stop: RangeStop | undefined;
  const root = pieceMaker(
    formula,
    formula.inputs.map((name) => sideOf(values[name])),
    () => boxes++,
  );
  // The true end is at least |attained| less the gap in size. The spare 1% covers this rounding.
  const gap = (attained: number): number =>
    Number.isFinite(attained)
      ? (Math.min(tolerance, 1) / (1.01 + Math.min(tolerance, 1))) * Math.max(1, Math.abs(attained))
      : 0;
  const [least, most] = [1, -1].map((sign): Least => {
    const limit = boxes + maxBoxes;
    return searchLeast(root(sign), gap, () => {
      const reason = boxes >= limit ? "box-limit" : watch.check(() => ({ boxes }));
      stop = reason ?? stop;
      return reason !== undefined;
    });
  });
  const value = {
    lo: Math.max(least.lo, outputs[0].lo) + 0,
    hi: Math.min(-most.lo, outputs[0].hi) + 0,
  };
  const found = { attained: { lo: least.attained, hi: 0 - most.attained }, regularity, boxes };
  const settled = ({ lo, attained }: Least): boolean =>
    lo === Infinity || attained - lo <= gap(attained);
  if (settled(least) && settled(most)) return { status: "verified", value, ...found };
  const reason = stop ?? "precision-limit";
  return { status: "unverified", reason, advice: ADVICE[reason], lastEnclosure: value, ...found };
}
