import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { packages } from "../../scripts/packages.js";
import { root } from "../../scripts/root.js";
import { project, tool } from "./project.js";

test("installing the last commit gives the command and every library", async () => {
  const specifiers = packages.flatMap(({ entries }) =>
    entries.map(({ specifier }) => specifier.slice(1)),
  );
  const program = `${specifiers.map((specifier) => `import "${specifier}";`).join("\n")}
    import { sum } from "enclose/summation";
    const total: number = sum([1e100, 1, -1e100]);
    console.log(total);`;
  const user = project({
    "package.json": {},
    "main.mts": program,
    "main.cts": program,
    "decay.ode": "x' = -x\nx(0) = 1",
    "roots.txt": "var x in [0, 2]\nx^2 = 2",
  });
  onTestFinished(user.remove);
  await user.run("npm", "install", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);

  const enclose = (...args) => user.run("node_modules/.bin/enclose", ...args);
  expect(await enclose("eval", "1/4")).toMatch(/0\.25/);
  expect(await enclose("ode", "decay.ode", "--to", "1", "--plot", "decay.svg")).toMatch(
    /0\.367879441171/,
  );
  expect(await enclose("roots", "roots.txt", "--workers", "2")).toMatch(/1\.41421356237/);
  await user.run(tool("tsc"), "--strict", "--module", "node16", "main.mts", "main.cts");
  for (const file of ["main.mjs", "main.cjs"]) expect(await user.run("node", file)).toBe("1\n");
});
