// `npm start`: the enclose command from this checkout. With no arguments it solves an example.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, setUp } from "./workspace.mjs";

setUp();
// npm runs scripts in the root; file arguments are relative to where the user typed them.
process.chdir(process.env.INIT_CWD ?? process.cwd());
if (process.argv.length === 2) {
  process.argv.push("solve", join(root, "examples", "linear", "hilbert.csv"));
  console.error("Solving examples/linear/hilbert.csv. For more, run: npm start -- --help\n");
}
await import(pathToFileURL(join(root, "packages", "cli", "dist", "bin.js")).href);
