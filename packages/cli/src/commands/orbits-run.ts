import { type PeriodicPoint, periodicPointSearch } from "@enclose/dynamics";
import { inFile, readText } from "../input/text.js";
import { jsonBox, showBox } from "../output/interval.js";
import type { Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";
import { BoxPicture, counted, someBoxLines } from "./search-output.js";
import { runInSlices } from "./search-run.js";

export interface OrbitsOptions extends SearchFlags {
  readonly period: number;
  readonly width?: number;
  readonly plot?: string;
}

function pointLines(point: PeriodicPoint, index: number): string[] {
  const { box, unique, leastPeriod, stability, onBoundary } = point;
  const facts = [
    !unique && "one or more in this box",
    leastPeriod && `period ${leastPeriod}`,
    stability !== "unknown" && stability,
    onBoundary && "may lie just outside the ranges",
  ].filter(Boolean);
  const heading = `Point ${index + 1}${facts.length > 0 ? `: ${facts.join(", ")}` : ""}`;
  return ["", heading, ...showBox(box).map((line) => `  ${line}`)];
}

function verdict(points: readonly PeriodicPoint[], complete: boolean, period: number): string {
  const kind = period === 1 ? "" : ` of iterate ${period}`;
  const count = `${counted(points.length, "fixed point")}${kind}`;
  if (!complete) return `Proved so far: ${count}. Any other lies in an undecided box.`;
  if (points.length === 0) return `Verified: no fixed point${kind} within the ranges.`;
  if (!points.every(({ unique }) => unique)) {
    return `Verified: at least ${count}, and none outside these boxes within the ranges.`;
  }
  const doubtful = points.filter(({ onBoundary }) => onBoundary).length;
  return doubtful === 0
    ? `Verified: exactly ${count} within the ranges.`
    : `Verified: ${count}, of which ${doubtful} may lie just outside the ranges, and no other within them.`;
}

/** Runs `enclose orbits`. */
export async function runOrbits(
  file: string,
  options: OrbitsOptions,
  terminal: Terminal,
): Promise<void> {
  const { period, width, plot } = options;
  const task = { kind: "orbits", model: readText(file), options: { period, width } };
  const search = inFile(file, () => periodicPointSearch(task.model, task.options));
  const picture = plot === undefined ? undefined : new BoxPicture(plot, file, search);
  const result = await runInSlices(task, search, options, terminal);
  const { roots: points, undecided } = result;
  const roots = points.map(({ box, multipliers, ...facts }) => ({
    box: jsonBox(box),
    ...facts,
    multipliers: multipliers.map((multiplier) => jsonBox({ ...multiplier })),
  }));
  const outcome = {
    ...result,
    state: undefined,
    roots,
    undecided: undecided.map((box) => jsonBox(box)),
  };
  terminal.finish(outcome, options, () => [
    verdict(points, result.status === "verified", period),
    ...points.flatMap(pointLines),
    ...someBoxLines("Undecided", undecided),
  ]);
  await picture?.write(
    ["undecided", undecided],
    [`period ${period}`, points.map(({ box }) => box)],
  );
}
