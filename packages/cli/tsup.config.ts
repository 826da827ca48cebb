import { library } from "../../tools/config/tsup.js";

export default library({ entry: ["src/bin.ts"], format: ["esm"], platform: "node" });
