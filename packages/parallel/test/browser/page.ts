import { runEnsemble, runTask } from "../../src/index.js";
import { webExecutor } from "../../src/web.js";

const executor = webExecutor({ workers: 2, jobSeconds: 0.002 });

export const search = (tasks) => Promise.all(tasks.map((task) => runTask(task, { executor })));

export const ensemble = (task) => runEnsemble(task, { executor });

/** The first `broken` workers throw at their first job. */
export async function withBrokenWorkers({ task, broken }) {
  const faulty = URL.createObjectURL(new Blob(["onmessage = () => { throw new Error('broken') }"]));
  let made = 0;
  const createWorker = () =>
    made++ < broken ? new Worker(faulty) : new Worker("/web-worker.js", { type: "module" });
  const executor = webExecutor({ workers: 2, createWorker });
  const result = await runTask(task, { executor });
  await executor.close();
  return { ...result, state: undefined };
}

/** Aborts at the first progress that workers have made. */
export async function aborted(task) {
  const controller = new AbortController();
  const onProgress = ({ boxes }) => {
    if (boxes > 0) controller.abort();
  };
  const { reason, boxes } = await runTask(task, {
    executor,
    signal: controller.signal,
    onProgress,
  });
  return { reason, boxes };
}
