export { type Backend, backend, hasFusedMultiplyAdd, setBackend } from "./features.js";
export { type Kernel, kernel } from "./kernel.js";
export { reserve } from "./memory.js";
