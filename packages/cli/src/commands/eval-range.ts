// `enclose eval --tolerance E`: the range over a box, by Taylor models on ever smaller parts of it.
import { type Bounds, formatDecimal, rationalOf } from "@enclose/core";
import type { Formula } from "@enclose/expression";
import { Option } from "commander";
import { positiveNumber } from "../options.js";
import { jsonInterval, showInterval } from "../output/interval.js";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";

export interface RangeFlags {
  readonly tolerance?: number;
  readonly timeLimit?: number;
  readonly json?: boolean;
}

export function rangeOption(): Option {
  return new Option(
    "--tolerance <error>",
    "narrow the range until each end is this near the true one",
  )
    .argParser(positiveNumber)
    .conflicts("digits");
}

/** Both ends, rounded outward two digits past the tolerance. */
function showRange(range: Bounds, tolerance: number): string {
  const { lo, hi } = range;
  if (!(hi - lo < Infinity && hi - lo > tolerance * Math.max(1, -lo, hi)))
    return showInterval(range);
  const digits = Math.min(17, Math.max(3, Math.ceil(-Math.log10(tolerance)) + 3));
  const end = (x: number, way: "down" | "up"): string => formatDecimal(rationalOf(x), digits, way);
  return `[${end(lo, "down")}, ${end(hi, "up")}]`;
}

/** Prints the range of a formula whose inputs lie in `ranges`, or how near the search came. */
export async function evalToTolerance(
  formula: Formula,
  ranges: Readonly<Record<string, string>>,
  tolerance: number,
  options: RangeFlags,
  terminal: Terminal,
): Promise<void> {
  const { encloseRange } = await import("@enclose/taylor-models");
  const { timeLimit } = options;
  const result = await withProgress(terminal, (show) =>
    encloseRange(formula, ranges, {
      tolerance,
      timeLimit,
      // A person who names a time would not have the count of boxes end the search first.
      maxBoxes: timeLimit === undefined ? undefined : 1_000_000,
      onProgress: ({ boxes }) => show(`${boxes} boxes`),
    }),
  );
  const { attained, ...outcome } = result;
  const found = result.status === "verified" ? result.value : result.lastEnclosure;
  const field = result.status === "verified" ? "value" : "lastEnclosure";
  terminal.finish({ ...outcome, [field]: jsonInterval(found) }, options, () => {
    if (found.lo > found.hi) return ["empty: the expression is undefined here"];
    const shown = showRange(found, tolerance);
    const caveat = "The expression may be undefined here. This encloses the values it does take.";
    return [
      result.status === "verified" ? shown : `All values lie in ${shown}.`,
      ...(result.regularity === "unknown" ? [caveat] : []),
    ];
  });
}
