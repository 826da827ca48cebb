// What a thread loads when this package runs from its TypeScript sources, as it does in its tests.
import { register } from "tsx/esm/api";

register();
export const { runJob } = await import("../job.ts");
