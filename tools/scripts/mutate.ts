// The mutation check. Each entry of packages/*/test/mutants*.json removes or shrinks one rounding or
// remainder term; the tests it names must then fail. It works on a copy of the repository.
//
//   npm run mutate [-- TEXT…]   the mutants whose package, file or original text contains a TEXT
//   npm run mutate -- --dry     only check that every entry still matches the source
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { packages } from "./packages.js";
import { root } from "./root.js";

interface Mutant {
  /** Relative to the package, as is `test`. */
  file: string;
  /** Text that occurs once in the file, and what replaces it. */
  from: string;
  to: string;
  /** The test file that must fail. */
  test?: string;
  /** In place of a test: why no input can tell the mutant from the original. */
  equivalent?: string;
}

const { values, positionals } = parseArgs({
  options: { dry: { type: "boolean" } },
  allowPositionals: true,
});

const mutants: Mutant[] = packages
  .flatMap(({ name, folder }) =>
    (existsSync(join(folder, "test")) ? readdirSync(join(folder, "test")) : [])
      .filter((list) => /^mutants.*\.json$/.test(list))
      .flatMap((list): Mutant[] => JSON.parse(readFileSync(join(folder, "test", list), "utf8")))
      .map((mutant) => ({
        ...mutant,
        file: join("packages", name, mutant.file),
        test: mutant.test && join("packages", name, mutant.test),
      })),
  )
  .filter(
    ({ file, from }) =>
      positionals.length === 0 || positionals.some((text) => (file + from).includes(text)),
  );

function fail({ file, from }: Mutant, why: string): void {
  console.error(`${why}: ${file}: ${from}`);
  process.exitCode = 1;
}

function copyRepository(): string {
  const copy = mkdtempSync(join(tmpdir(), "enclose-mutant-"));
  for (const name of ["packages", "tools", "examples", "package.json", "vitest.config.ts"]) {
    cpSync(join(root, name), join(copy, name), { recursive: true, verbatimSymlinks: true });
  }
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
  return copy;
}

/** "failed" means that a test failed, not that the file could not load. */
function runTest(copy: string, test: string): "passed" | "failed" | "broken" {
  const vitest = join(root, "node_modules", "vitest", "vitest.mjs");
  const { status, stdout } = spawnSync(process.execPath, [vitest, "run", test, "--bail=1"], {
    cwd: copy,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
    maxBuffer: 1e8,
    timeout: 180_000,
  });
  if (status === 0) return "passed";
  return /Tests +\d+ failed/.test(stdout) ? "failed" : "broken";
}

function tryAll(candidates: readonly Mutant[]): void {
  const copy = copyRepository();
  try {
    // A test that fails anyway would seem to kill every mutant.
    const sound = new Map<string, boolean>();
    for (const mutant of candidates) {
      const test = mutant.test as string;
      if (!sound.has(test)) sound.set(test, runTest(copy, test) === "passed");
      if (!sound.get(test)) {
        fail(mutant, `${test} fails without the mutant`);
        continue;
      }
      const file = join(copy, mutant.file);
      const original = readFileSync(file, "utf8");
      writeFileSync(file, original.split(mutant.from).join(mutant.to));
      const outcome = runTest(copy, test);
      writeFileSync(file, original);
      if (outcome === "failed") console.log(`killed: ${mutant.file}: ${mutant.from}`);
      else fail(mutant, outcome === "passed" ? "SURVIVED" : "does not load or does not end");
    }
  } finally {
    rmSync(copy, { recursive: true });
  }
}

for (const mutant of mutants) {
  const places = readFileSync(join(root, mutant.file), "utf8").split(mutant.from).length - 1;
  if (places !== 1) fail(mutant, `matches ${places} places`);
  if (!mutant.test === !mutant.equivalent) fail(mutant, "needs either a test or a reason");
}
const testable = mutants.filter((mutant) => mutant.test);
if (!values.dry && !process.exitCode) tryAll(testable);
console.log(
  `${testable.length} mutants with a test, ${mutants.length - testable.length} equivalent.`,
);
