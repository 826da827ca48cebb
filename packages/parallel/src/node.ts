// What needs Node: threads and files.
export { checkpointFile } from "./node/checkpoint-file.js";
export { threadExecutor } from "./node/threads.js";
