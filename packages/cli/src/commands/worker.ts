import type { Command } from "commander";
import { positiveNumber } from "../options.js";
import type { Terminal } from "../terminal.js";
import { workersOption } from "./search-options.js";

const HELP = `
Start one on each machine, then give a search the same --redis. It serves until Ctrl-C or SIGTERM.
Whoever can write to that Redis is trusted with the proof. It needs: npm install bullmq@6 ioredis@5

Examples:
  enclose worker --redis redis://127.0.0.1:6379
  enclose roots hard.model --redis redis://127.0.0.1:6379`;

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

interface WorkerFlags {
  readonly redis: string;
  readonly workers?: number;
  readonly lease?: number;
}

/** Resolves at the first signal to stop. A second one ends the process. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, stop);
  });
}

/** Adds `enclose worker`. */
export function addWorker(program: Command, terminal: Terminal): void {
  program
    .command("worker")
    .description("lend this machine's cores to the searches on a cluster")
    .requiredOption("--redis <url>", "the cluster's Redis, as redis://host:port")
    .addOption(workersOption("work on this many threads (default: one for each core)"))
    .option(
      "--lease <seconds>",
      "if this machine is silent for so long, others take its jobs (default: 10)",
      positiveNumber,
    )
    .addHelpText("after", HELP)
    .action(async ({ redis, workers, lease }: WorkerFlags) => {
      const { startWorker } = await import("@enclose/parallel/cluster");
      const onWarning = (message: string): void => terminal.note(message);
      const worker = await startWorker(redis, { workers, lease, onWarning });
      const stopped = stopSignal();
      terminal.note(`Ready for jobs. Threads: ${worker.workers}. Ctrl-C stops.`);
      await stopped;
      await worker.close();
      terminal.note(`Stopped. Jobs done: ${worker.jobs}.`);
    });
}
