import { readFileSync } from "node:fs";
import { exact, sharedData } from "@enclose/oracle";
import { expect, test } from "vitest";
import { leastSquares } from "../src/index.js";
import { knownSolution, matrixMarket, sparseTimes } from "./data.js";
import { column, exactSolve, expectEncloses, times, transposed, verified } from "./exact.js";

test.for(["west0067", "west0479", "494_bus", "LFAT5", "lp_e226_transposed"])(
  "%s is solved to two ulps",
  (name, { skip }) => {
    const a = matrixMarket(name)?.(2);
    if (!a) return skip();
    const x = knownSolution(a.columns);
    expectEncloses(verified(leastSquares(a, sparseTimes(a, x))).x, x, 2);
  },
);

test.for(["Norris", "Longley", "Wampler1", "Filip"])(
  "NIST's %s gives every certified digit",
  (name, { skip }) => {
    const path = sharedData(`nist-strd/${name}.dat`);
    if (!path) return skip();
    const text = readFileSync(path, "utf8");
    const certified = [...text.matchAll(/^ *B\d+ +(\S+) +\S+\s*$/gm)].map((match) => match[1]);
    const [, first, last] = /Data +\(lines (\d+) to (\d+)\)/.exec(text).map(Number);
    const data = text
      .split("\n")
      .slice(first - 1, last)
      .map((line) => line.trim().split(/ +/));
    const design = data.map(([, ...x]) =>
      x.length > 1 ? [1, ...x] : certified.map((_, k) => exact(x[0]).pow(k)),
    );
    const observed = data.map(([y]) => y);
    const { x, decimals } = verified(leastSquares(design, observed, { digits: 20 }));
    const t = transposed(design);
    const truth = exactSolve(times(t, design), times(t, column(observed)).flat());
    expectEncloses(x, truth, 1);
    expect(x.length).toBe(certified.length);
    for (const [k, value] of certified.entries()) {
      const half = exact(10)
        .pow(Math.floor(Math.log10(Math.abs(Number(value)))) - 14)
        .div(2);
      const digits = { lo: exact(value).sub(half), hi: exact(value).add(half) };
      expect(decimals[k].every((end) => exact(end).within(digits))).toBe(true);
    }
  },
);
