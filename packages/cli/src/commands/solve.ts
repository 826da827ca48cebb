import type { Command } from "commander";
import { decimalOption, jsonOption, timeLimitOption, wholeNumber } from "../options.js";
import type { Terminal } from "../terminal.js";
import type { SolveOptions } from "./solve-run.js";

/** The solver reaches 250, and some are kept in reserve. */
const MAX_DIGITS = 240;

const HELP = `
A tall A gives the least-squares solution, and a wide one the solution of least norm.
Files may be Matrix Market, CSV, blank-separated text or JSON; - is standard input.
Entries may be decimals, fractions (1/3), intervals ([1,2]) or complex (2-3i).

Examples:
  enclose solve matrix.mtx
  enclose solve a.csv b.csv --digits 40 --json`;

/** Adds `enclose solve`. */
export function addSolve(program: Command, terminal: Terminal): void {
  program
    .command("solve")
    .description("enclose the solution of A x = b, for the numbers as written")
    .argument("<A>", "the matrix")
    .argument("[B]", "the right-hand side, or several as columns (default: all ones)")
    .option("--binary64", "read each number as its nearest double")
    .option(
      "--digits <count>",
      "prove this many significant digits (default: 17)",
      wholeNumber(1, MAX_DIGITS),
    )
    .addOption(decimalOption())
    .addOption(timeLimitOption())
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(async (a: string, b: string | undefined, options: SolveOptions) => {
      const { runSolve } = await import("./solve-run.js");
      await runSolve(a, b, options, terminal);
    });
}
