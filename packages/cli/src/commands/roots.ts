import type { Command } from "commander";
import { positiveNumber } from "../options.js";
import { plotOption } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import type { RootsOptions } from "./roots-run.js";
import { withSearchOptions } from "./search-options.js";

const HELP = `
A model declares its unknowns with their ranges, and states equations and inequalities:
  var x, y in [-3, 3]
  x^2 + y^2 = 4
  y = 2*sin(3*x)

Ctrl-C stops the search and prints what is proved so far.

Examples:
  enclose roots circle.model
  enclose roots circle.model --plot boxes.svg --json`;

/** Adds `enclose roots`. */
export function addRoots(program: Command, terminal: Terminal): void {
  const command = program
    .command("roots")
    .description("find every solution of a system of equations, each proved unique")
    .argument("<model>", "a model file, or - for standard input")
    .option("--width <w>", "leave boxes this narrow undecided (default: 1e-12)", positiveNumber)
    .addOption(plotOption("draw the boxes, in the first two unknowns"));
  withSearchOptions(command)
    .addHelpText("after", HELP)
    .action(async (file: string, options: RootsOptions) => {
      const { runRoots } = await import("./roots-run.js");
      await runRoots(file, options, terminal);
    });
}
