import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { chart } from "./chart.js";
import type { Report } from "./harness.js";
import { table } from "./table.js";

const results = new URL("../results/", import.meta.url);
const docs = new URL("../../../docs/", import.meta.url);
const MARKER = "<!-- Everything below is written by npm run bench -- --publish. -->";

function section({ suite, node, cpu, yardstick, rows }: Report): string {
  const major = node.split(".")[0];
  const parts = [
    `### ${suite}, Node ${major}`,
    `Node ${node} on ${cpu.trim()}; yardstick ${yardstick.toFixed(2)} ns.`,
  ];
  const timedGoals = rows.filter(({ unit, goal }) => unit === "ns" && goal !== undefined);
  if (timedGoals.length > 1) {
    const picture = `images/bench-${suite}-${major}.svg`;
    writeFileSync(new URL(picture, docs), chart(timedGoals));
    parts.push(`![Times of the ${suite} suite, as ratios to its peers](${picture})`);
  }
  return [...parts, table(rows)].join("\n\n");
}

/** Replaces the tables and charts of docs/benchmarks.md with the stored results. */
export function publish(): void {
  mkdirSync(new URL("images/", docs), { recursive: true });
  const reports: Report[] = readdirSync(results)
    .sort()
    .map((file) => JSON.parse(readFileSync(new URL(file, results), "utf8")));
  const page = new URL("benchmarks.md", docs);
  const [method] = readFileSync(page, "utf8").split(MARKER);
  writeFileSync(page, `${method}${[MARKER, ...reports.map(section)].join("\n\n")}\n`);
}
