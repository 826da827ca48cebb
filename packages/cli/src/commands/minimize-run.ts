import { type MinimumResult, minimumSearch } from "@enclose/optimize";
import { inFile, readText } from "../input/text.js";
import { jsonBox, jsonInterval, showInterval } from "../output/interval.js";
import type { Outcome, Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";
import { BoxPicture, boxLines, counted, someBoxLines } from "./search-output.js";
import { runInSlices } from "./search-run.js";

export interface MinimizeOptions extends SearchFlags {
  readonly tolerance?: number;
  readonly width?: number;
  readonly plot?: string;
}

/** The JSON form of a minimum. */
export function minimumOutcome(result: MinimumResult): Outcome {
  const { status, sense, point, boxes } = result;
  const shared = { sense, point: point && jsonBox(point), boxes };
  if (result.status === "verified") {
    const minimizers = result.minimizers.map((box) => jsonBox(box));
    const { feasible, minimum } = result;
    return { status, feasible, minimum: jsonInterval(minimum), minimizers, ...shared };
  }
  const { reason, advice, bounds } = result;
  const candidates = result.candidates.map((box) => jsonBox(box));
  return { status, reason, advice, bounds: jsonInterval(bounds), candidates, ...shared };
}

/** A minimum, for a person. */
export function minimumLines(result: MinimumResult): string[] {
  const [best, place] =
    result.sense === "minimize" ? ["minimum", "minimiser"] : ["maximum", "maximiser"];
  if (result.status === "unverified") {
    const { bounds, point, candidates } = result;
    return [
      `Proved so far: ${point ? "the" : "any"} global ${best} lies in ${showInterval(bounds)}.`,
      ...boxLines("Best feasible point", point ? [point] : []),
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
  ];
}

/** Runs `enclose minimize`. */
export async function runMinimize(
  file: string,
  options: MinimizeOptions,
  terminal: Terminal,
): Promise<void> {
  const { tolerance, width } = options;
  const task = { kind: "minimum", model: readText(file), options: { tolerance, width } };
  const search = inFile(file, () => minimumSearch(task.model, task.options));
  const picture = options.plot ? new BoxPicture(options.plot, file, search) : undefined;
  const result = await runInSlices(task, search, options, terminal, picture?.add);
  terminal.finish(minimumOutcome(result), options, () => minimumLines(result));
  const [left, found] =
    result.status === "verified" ? [[], result.minimizers] : [result.candidates, []];
  await picture?.write(["candidates", left], [`${result.sense.slice(0, 3)}imisers`, found]);
}
