import { resolve } from "node:path";
import { EncloseError, isEncloseError } from "@enclose/core";
import { type Command, Option } from "commander";
import { readText } from "../input/text.js";
import { jsonOption, positiveNumber, timeLimitOption, wholeNumber } from "../options.js";
import { plotOption } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import { approximateOde } from "./ode-approximate.js";
import type { OdeOptions } from "./ode-options.js";
import { validatedOde } from "./ode-validated.js";

const EXAMPLES = `
A model gives each equation and initial value on a line of its own:
  x'' = (1 - x^2)*x' - x
  x(0) = 2
  x'(0) = 0

Examples:
  enclose ode lorenz.model --to 10 --jacobian
  enclose ode van-der-pol.model --to 10 --set 'x=[1.99,2.01]' --plot tube.svg
  enclose ode lorenz.model --to 100 --approximate --plot lorenz.svg --phase x,z
  enclose ode kepler.model --to '20*pi' --approximate --digits 60 --set e=0.9
  enclose ode lorenz.model --to 10 --approximate --csv lorenz.csv --every 0.01`;

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function checkFiles(model: string, { csv, plot, every }: OdeOptions): void {
  if (every !== undefined && csv === undefined && plot === undefined) {
    const detail = "--every spaces the samples of --csv or --plot; give one of them";
    throw new EncloseError("invalid-argument", detail);
  }
  const paths = [model, csv, plot].flatMap((file) => (file === undefined ? [] : [resolve(file)]));
  if (new Set(paths).size === paths.length) return;
  throw new EncloseError("invalid-argument", "the model, --csv and --plot must be different files");
}

export function addOde(program: Command, terminal: Terminal): void {
  program
    .command("ode")
    .description("enclose the solutions of differential equations from their initial values")
    .argument("<model>", "a model file, or - for standard input")
    .option("--to <time>", "the end, such as 10 or '20*pi' (default: the model's horizon)")
    .option("--from <time>", "the start (default: the time of the initial values)")
    .option(
      "--set <name=value>",
      "replace an initial value or a parameter; may be repeated",
      repeated,
    )
    .option("--approximate", "integrate fast, with no error bound")
    .option("--jacobian", "also give the derivatives in the initial values")
    .option("--digits <n>", "work to this many significant digits", wholeNumber(1, 2000))
    .addOption(
      new Option("--centre <accuracy>", "carry the enclosure's centre in this arithmetic")
        .choices(["double", "double-double"])
        .conflicts(["approximate", "digits"]),
    )
    .option("--tolerance <e>", "the error allowed in one step (default: full accuracy)")
    .option(
      "--method <name>",
      "lohner, hermite-obreshkov or taylor-model; with --approximate: jorba-zou, jorba-zou-1, tides or tides-minimal",
    )
    .option("--order <n>", "a fixed order", wholeNumber(1, 5000))
    .addOption(
      new Option("--model-order <n>", "the order of Taylor models in the uncertain values")
        .argParser(wholeNumber(1, 255))
        .conflicts("approximate"),
    )
    .addOption(
      new Option("--max-boxes <n>", "the most pieces that Taylor models may split the set into")
        .argParser(wholeNumber(1, 1024))
        .conflicts("approximate"),
    )
    .option("--step <h>", "a fixed step length", positiveNumber)
    .option(
      "--event <equation>",
      "with --approximate: report when this holds; may be repeated",
      repeated,
    )
    .option("--until <equation>", "with --approximate: stop when this first holds")
    .option("--csv <file>", "write the solution as a table")
    .addOption(plotOption("draw the time series and a phase portrait"))
    .option("--every <spacing>", "sample the table and the plot at this spacing")
    .option("--phase <x,y>", "the states of the phase portrait (default: the first two)")
    .option(
      "--max-steps <n>",
      "stop after this many steps",
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    )
    .addOption(timeLimitOption())
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, options: OdeOptions) => {
      checkFiles(file, options);
      const { compileFlow } = await import("@enclose/ode");
      const flow = compileFlow(readText(file), { file });
      if (options.to === undefined && flow.model.horizon === undefined) {
        throw new EncloseError("invalid-argument", "give the end time, as in --to 10");
      }
      try {
        await (options.approximate ? approximateOde : validatedOde)(flow, file, options, terminal);
      } catch (error) {
        // Some faults of a model, such as a missing initial value, show only when it is run.
        if (!(isEncloseError(error) && error.code === "invalid-model")) throw error;
        throw new EncloseError(error.code, error.detail, { file, ...error.place });
      }
    });
}
