import { type Command, Option } from "commander";
import { decimalOption, positiveNumber } from "../options.js";
import { plotOption } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import type { FitOptions } from "./fit-run.js";
import { withSearchOptions } from "./search-options.js";

const HELP = `
Every parameter and initial value that the model gives a range is fitted:
  param k in [0, 10]
  x' = -k*x
  x(0) in [0.5, 2]

The data has a column t and one for each observed state or let name. A blank cell is a missing value.
Columns such as x_weight or x_sigma weigh the residuals.

Examples:
  enclose fit decay.model decay.csv
  enclose fit decay.model decay.csv --ignore notes --plot fit.svg`;

/** Adds `enclose fit`. */
export function addFit(program: Command, terminal: Terminal): void {
  const command = program
    .command("fit")
    .description("enclose the best least-squares fit of a differential equation to measurements")
    .argument("<model>", "a model file, or - for standard input")
    .argument("<data>", "a table of measurements, or - for standard input")
    .option(
      "--tolerance <e>",
      "the widest enclosure of the minimum that will do, absolutely or relatively (default: 1e-6)",
      positiveNumber,
    )
    .addOption(
      new Option("--mode <mode>", "isolate each minimiser, or stop at the tolerance")
        .choices(["exact", "epsilon"])
        .default("exact"),
    )
    .option(
      "--ignore <column>",
      "leave out the column with this heading; may be repeated",
      (name, names: string[] = []) => [...names, name],
    )
    .addOption(decimalOption())
    .addOption(plotOption("draw the data and the fitted solution"));
  withSearchOptions(command)
    .addHelpText("after", HELP)
    .action(async (model: string, data: string, options: FitOptions) => {
      const { runFit } = await import("./fit-run.js");
      await runFit(model, data, options, terminal);
    });
}
