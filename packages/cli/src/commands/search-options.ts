import { type Command, Option } from "commander";
import { jsonOption, positiveNumber, timeLimitOption, wholeNumber } from "../options.js";

/** What every command that runs a search takes. */
export interface SearchFlags {
  readonly timeLimit?: number;
  readonly maxBoxes?: number;
  readonly workers?: number;
  readonly redis?: string;
  readonly checkpoint?: string;
  readonly checkpointInterval?: number;
  readonly json?: boolean;
}

export function workersOption(description: string): Option {
  return new Option("--workers <n>", description).argParser(wholeNumber(1, 1024));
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
    .addOption(workersOption("search on this many threads (default: 1, or none with --redis)"))
    .option("--redis <url>", "search on the machines that run enclose worker on this Redis")
    .option("--checkpoint <file>", "save the search here as it goes, and resume if the file exists")
    .option("--checkpoint-interval <seconds>", "time between saves (default: 10)", positiveNumber)
    .addOption(jsonOption());
}
