import { rootSearch } from "@enclose/optimize";
import { inFile, readText } from "../input/text.js";
import { jsonBox } from "../output/interval.js";
import type { Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";
import { BoxPicture, boxLines, counted, someBoxLines } from "./search-output.js";
import { runInSlices } from "./search-run.js";

export interface RootsOptions extends SearchFlags {
  readonly width?: number;
  readonly plot?: string;
}

/** Runs `enclose roots`. */
export async function runRoots(
  file: string,
  options: RootsOptions,
  terminal: Terminal,
): Promise<void> {
  const task = { kind: "roots", model: readText(file), options: { width: options.width } };
  const search = inFile(file, () => rootSearch(task.model, task.options));
  const picture = options.plot ? new BoxPicture(options.plot, file, search) : undefined;
  const result = await runInSlices(task, search, options, terminal, picture?.add);
  const { status, roots, undecided, boxes } = result;
  const found = roots.map(({ box }) => box);
  const outcome = {
    status,
    ...(result.status === "unverified" && { reason: result.reason, advice: result.advice }),
    roots: roots.map(({ box, unique }) => ({ box: jsonBox(box), unique })),
    undecided: undecided.map((box) => jsonBox(box)),
    boxes,
  };
  const count = counted(roots.length, "root");
  terminal.finish(outcome, options, () => [
    status === "verified"
      ? `Verified: ${roots.length > 0 ? `exactly ${count}` : "no root"} within the ranges.`
      : `Proved so far: ${count}. Any other lies in an undecided box.`,
    ...boxLines("Root", found),
    ...someBoxLines("Undecided", undecided),
  ]);
  await picture?.write(["undecided", undecided], ["roots", found]);
}
