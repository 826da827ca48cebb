import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Argument, Command } from "commander";

const suites = readdirSync(new URL("suites", import.meta.url))
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length));

new Command("npm run bench --")
  .description("Prints each suite's ratios to its peers, and writes them to apps/bench/results.")
  .addArgument(new Argument("[suite...]", "the suites to run (default: all)").choices(suites))
  .option("--node <path>", "the Node executable to measure on", process.execPath)
  .option("--publish", "measure nothing; write the stored results into docs/benchmarks.md")
  .action(async (chosen: string[], { node, publish }: { node: string; publish?: boolean }) => {
    if (publish) return (await import("./publish.js")).publish();
    const runner = fileURLToPath(new URL("run-suite.ts", import.meta.url));
    // A process each, so that one suite's compiled code and garbage cannot slow the next.
    for (const name of chosen.length > 0 ? chosen : suites) {
      const flags = ["--expose-gc", "--import", "tsx"];
      if (spawnSync(node, [...flags, runner, name], { stdio: "inherit" }).status !== 0) {
        process.exitCode = 1;
      }
    }
  })
  .parseAsync();
