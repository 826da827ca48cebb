// Searches until its workers fall silent, with jobs out, and says when it has saved after that.
import { runJob, runTask } from "../src/index.js";
import { checkpointFile } from "../src/node/checkpoint-file.js";

const [file, task] = process.argv.slice(2);
const { load, save } = checkpointFile(file);
let jobs = 0;
const run = (job) =>
  ++jobs > 12
    ? new Promise(() => {})
    : runJob({ ...job, work: { ...job.work, seconds: 100, maxBoxes: 5 } });
await runTask(JSON.parse(task), {
  executor: { workers: 3, jobSeconds: 1, run },
  checkpointInterval: 0.001,
  // It must end even if the test that started it is killed.
  timeLimit: 120,
  checkpoint: {
    load,
    async save(...args) {
      const isStuck = jobs === 15;
      await save(...args);
      if (isStuck) console.log("saved");
    },
  },
});
