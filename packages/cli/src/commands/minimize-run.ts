import { EncloseError } from "@enclose/core";
import { parseModel } from "@enclose/expression";
import { type MinimumResult, minimumSearch } from "@enclose/optimize";
import type { Box, Search } from "@enclose/optimize/search";
import type { DynamicResult } from "@enclose/optimize-ode";
import { inFile, readText } from "../input/text.js";
import { alignedLines, jsonBox, jsonInterval, showInterval } from "../output/interval.js";
import type { Outcome, Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";
import { BoxPicture, boxLines, counted, someBoxLines } from "./search-output.js";
import { runInSlices } from "./search-run.js";

export interface MinimizeOptions extends SearchFlags {
  readonly tolerance?: number;
  readonly width?: number;
  readonly plot?: string;
}

/** What a search for a minimum gives, with or without a differential equation. */
type Minimum = (MinimumResult | DynamicResult) & { readonly gap?: number };

/** The JSON form of a minimum. */
export function minimumOutcome(result: Minimum): Outcome {
  const { status, sense, point, boxes, gap } = result;
  const shared = {
    sense,
    point: point && jsonBox(point),
    boxes,
    gap: gap === undefined ? gap : jsonInterval({ lo: 0, hi: gap })?.[1],
    unintegrable:
      "unintegrable" in result ? result.unintegrable.map((box) => jsonBox(box)) : undefined,
  };
  if (result.status === "verified") {
    const minimizers = result.minimizers.map((box) => jsonBox(box));
    const { feasible, minimum } = result;
    return { status, feasible, minimum: jsonInterval(minimum), minimizers, ...shared };
  }
  const { reason, advice, bounds } = result;
  const candidates = result.candidates.map((box) => jsonBox(box));
  return { status, reason, advice, bounds: jsonInterval(bounds), candidates, ...shared };
}

/** Every digit, since rounding a choice could make it infeasible. */
function choiceLines(point: Box): string[] {
  const values = Object.entries(point).map(([name, x]): [string, string] => [
    name,
    x.lo === x.hi ? String(x.lo) : showInterval(x),
  ]);
  const heading = "Proved feasible, with a value within those bounds";
  return ["", heading, ...alignedLines(values).map((line) => `  ${line}`)];
}

/** A minimum, for a person. */
export function minimumLines(result: Minimum): string[] {
  const [best, place] =
    result.sense === "minimize" ? ["minimum", "minimiser"] : ["maximum", "maximiser"];
  if (result.status === "unverified") {
    const { bounds, point, candidates } = result;
    return [
      `Proved so far: ${point ? "the" : "any"} global ${best} lies in ${showInterval(bounds)}.`,
      ...boxLines("Best feasible point", point ? [point] : []),
      ...someBoxLines(
        "No solution enclosed in box",
        "unintegrable" in result ? result.unintegrable : [],
      ),
      ...someBoxLines("Candidate box", candidates),
    ];
  }
  if (!result.feasible)
    return ["Verified: infeasible. No point within the ranges meets the constraints."];
  const { minimum, minimizers } = result;
  return [
    `Verified: the global ${best} is ${showInterval(minimum)}.`,
    `Every ${place} lies in ${counted(minimizers.length, "box", "boxes")}.`,
    ...boxLines("Box", minimizers),
    // A box of controls holds infeasible ones too, and it is a feasible one that gets applied.
    ...(result.gap !== undefined && result.point ? choiceLines(result.point) : []),
  ];
}

/** Runs `enclose minimize`. */
export async function runMinimize(
  file: string,
  options: MinimizeOptions,
  terminal: Terminal,
): Promise<void> {
  const { tolerance, width } = options;
  const model = readText(file);
  const isControl = inFile(file, () => parseModel(model)).states.length > 0;
  if (isControl && width !== undefined) {
    throw new EncloseError("invalid-argument", "--width does not apply to a control problem");
  }
  const task = { kind: isControl ? "control" : "minimum", model, options: { tolerance, width } };
  const build = isControl ? (await import("@enclose/optimize-ode")).controlSearch : minimumSearch;
  const search = inFile(file, (): Search<Minimum> => build(model, task.options));
  const picture = options.plot ? new BoxPicture(options.plot, file, search) : undefined;
  const result = await runInSlices(task, search, options, terminal, picture?.add);
  terminal.finish(minimumOutcome(result), options, () => minimumLines(result));
  const [left, found] =
    result.status === "verified" ? [[], result.minimizers] : [result.candidates, []];
  await picture?.write(["candidates", left], [`${result.sense.slice(0, 3)}imisers`, found]);
}
