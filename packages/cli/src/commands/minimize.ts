import type { Command } from "commander";
import { positiveNumber } from "../options.js";
import { plotOption } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import type { MinimizeOptions } from "./minimize-run.js";
import { withSearchOptions } from "./search-options.js";

const HELP = `
A model declares its unknowns with their ranges, an objective, and any constraints:
  var x, y in [-2, 2]
  minimize x*y + sin(3*x)
  x^2 + y^2 <= 1

With a differential equation it is a control problem, whose objective is read at the horizon:
  control u in [0, 1] pieces 3
  x' = u - x; x(0) = 0; horizon 2
  minimize (x - 1)^2
  always: x + u <= 1.5

Write maximize for the greatest value. Ctrl-C stops the search and prints the bounds so far.

Examples:
  enclose minimize camel.model
  enclose minimize camel.model --tolerance 1e-9 --plot boxes.svg`;

/** Adds `enclose minimize`. */
export function addMinimize(program: Command, terminal: Terminal): void {
  const command = program
    .command("minimize")
    .description("enclose a global minimum or maximum, and every point that attains it")
    .argument("<model>", "a model file, or - for standard input")
    .option(
      "--tolerance <e>",
      "the widest enclosure that will do, absolutely or relatively (default: 1e-6)",
      positiveNumber,
    )
    .option("--width <w>", "the width to aim at for minimisers (default: 1e-8)", positiveNumber)
    .addOption(plotOption("draw the boxes, in the first two unknowns"));
  withSearchOptions(command)
    .addHelpText("after", HELP)
    .action(async (file: string, options: MinimizeOptions) => {
      const { runMinimize } = await import("./minimize-run.js");
      await runMinimize(file, options, terminal);
    });
}
