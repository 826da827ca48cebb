// A cluster, through BullMQ on Redis. Neither is loaded until one of these functions is called.
export { type ClusterOptions, clusterExecutor } from "./cluster/executor.js";
export { type ClusterWorker, startWorker, type WorkerOptions } from "./cluster/worker.js";
