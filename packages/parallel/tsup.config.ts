import { library } from "../../tools/config/tsup.js";

// The shim gives the CommonJS build an `import.meta.url`, by which threads find their module.
export default library({ shims: true, external: [/^node:/], removeNodeProtocol: false });
