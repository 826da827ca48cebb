import type { Command } from "commander";
import { positiveNumber, wholeNumber } from "../options.js";
import { plotOption } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import type { OrbitsOptions } from "./orbits-run.js";
import { withSearchOptions } from "./search-options.js";

const HELP = `
A model declares the coordinates with the ranges to search, and gives the image of each:
  var x in [-1.5, 1.5]
  var y in [-0.45, 0.45]
  next x = 1 + y - 1.4*x^2
  next y = 0.3*x

Points whose period divides N are listed too. Ctrl-C prints what is proved so far.

Examples:
  enclose orbits henon.model --period 2
  enclose orbits henon.model --period 11 --plot points.svg --json`;

/** Adds `enclose orbits`. */
export function addOrbits(program: Command, terminal: Terminal): void {
  withSearchOptions(
    program
      .command("orbits")
      .description("find every periodic point of a map, with its stability")
      .argument("<model>", "a model file, or - for standard input")
      .option("--period <n>", "find the fixed points of this iterate", wholeNumber(1, 200), 1)
      .option("--width <w>", "leave boxes this narrow undecided (default: 1e-12)", positiveNumber)
      .addOption(plotOption("draw the points, in the first two coordinates")),
  )
    .addHelpText("after", HELP)
    .action(async (file: string, options: OrbitsOptions) => {
      await (await import("./orbits-run.js")).runOrbits(file, options, terminal);
    });
}
