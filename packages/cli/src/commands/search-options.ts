import type { Command } from "commander";
import { jsonOption, timeLimitOption, wholeNumber } from "../options.js";

/** What every command that runs a search takes. */
export interface SearchFlags {
  readonly timeLimit?: number;
  readonly maxBoxes?: number;
  readonly json?: boolean;
}

/** Adds the options of {@link SearchFlags}. */
export function withSearchOptions(command: Command): Command {
  return command
    .addOption(timeLimitOption())
    .option(
      "--max-boxes <n>",
      "stop after this many boxes, with what is proved so far",
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    )
    .addOption(jsonOption());
}
