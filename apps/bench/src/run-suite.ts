// Runs one suite in this process, prints its table and writes its JSON.
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { type Report, Run, type Suite } from "./harness.js";
import { table } from "./table.js";

const name = process.argv[2];
const { suite }: { suite: Suite } = await import(`./suites/${name}.js`);
const run = new Run();
await suite(run);

const report: Report = {
  version: 1,
  suite: name,
  node: process.versions.node,
  cpu: cpus()[0].model,
  yardstick: run.yardstick,
  rows: run.rows.map((row) => ({ ...row, ratio: row.ours / row.theirs })),
};
const folder = new URL("../results/", import.meta.url);
mkdirSync(folder, { recursive: true });
const file = new URL(`${name}.node${report.node.split(".")[0]}.json`, folder);
writeFileSync(file, `${JSON.stringify(report, null, 2)}\n`);
console.log(`\n${name}: Node ${report.node}, yardstick ${run.yardstick.toFixed(3)} ns\n`);
console.log(table(run.rows));
