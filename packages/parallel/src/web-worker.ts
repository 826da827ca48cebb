// The script of a Web Worker. It answers each job that is posted to it.
import { messageOf } from "./executor.js";
import { type Job, runJob } from "./job.js";

// Server-side tools may load every entry point; outside a browser this one does nothing.
globalThis.addEventListener?.("message", ({ data }: MessageEvent<Job>) => {
  runJob(data).then(
    (reply) => postMessage({ reply }),
    (error) => postMessage({ failure: messageOf(error) }),
  );
});
