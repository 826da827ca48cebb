// npm runs this when it installs the repository as a dependency.
import { run, setUp } from "./workspace.mjs";

// pnpm also runs `prepare` on each install in a checkout, which must not start another install.
const { ENCLOSE_IN_SETUP, npm_lifecycle_event: event, npm_config_user_agent: agent } = process.env;
if (!ENCLOSE_IN_SETUP && !(event === "prepare" && agent?.startsWith("pnpm"))) {
  setUp({ types: true });
  run("tsx tools/scripts/umbrella.ts");
}
