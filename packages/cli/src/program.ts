import { readFileSync } from "node:fs";
import { isEncloseError } from "@enclose/core";
import { Command, CommanderError } from "commander";
import { addEval } from "./commands/eval.js";
import { addFit } from "./commands/fit.js";
import { addMinimize } from "./commands/minimize.js";
import { addOde } from "./commands/ode.js";
import { addOrbits } from "./commands/orbits.js";
import { addRoots } from "./commands/roots.js";
import { addSolve } from "./commands/solve.js";
import { addWorker } from "./commands/worker.js";
import { type Streams, Terminal } from "./terminal.js";

/** Each adds one command. They import the numeric packages only when they run. */
const COMMANDS: ((program: Command, terminal: Terminal) => void)[] = [
  addSolve,
  addEval,
  addOde,
  addRoots,
  addMinimize,
  addFit,
  addOrbits,
  addWorker,
];

const BAD_INPUT = 2;
/** Neither "not proved" nor "bad input": a fault of ours. */
const INTERNAL_ERROR = 70;

function version(): string {
  return JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}

/** Runs `enclose` with these arguments, and gives its exit code. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  const program = new Command("enclose")
    .description(
      "Numbers with a proof: each answer contains the true value, or says it is not proved.",
    )
    .version(version())
    .exitOverride()
    .showHelpAfterError("Add --help for usage and examples.")
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      // A mistyped option is repeated, and may hold the password of a Redis.
      outputError: (text, write) => write(text.replace(/(rediss?:\/\/).*@/gi, "$1…@")),
    })
    .addHelpText("after", "\nExit codes: 0 done as asked, 1 not proved, 2 bad input.");
  for (const addCommand of COMMANDS) addCommand(program, terminal);
  try {
    await program.parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
    if (isEncloseError(error)) {
      terminal.note(`error: ${error.message}`);
      return BAD_INPUT;
    }
    terminal.note(`internal error: ${error instanceof Error ? error.stack : error}`);
    return INTERNAL_ERROR;
  }
}
