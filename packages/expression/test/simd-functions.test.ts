import { cos, exp, log, sin } from "@enclose/interval-nearest";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { compile, parseFormula } from "../src/index.js";

// The first two stay in WebAssembly. The others are declined by some function, and go to JavaScript.
const boxes = [
  [0.5, 0.75],
  [1, 4],
  [1e-300, 1],
  [-1, 800],
  [1e22, 1e22],
  [2, Infinity],
];

describeBackends("compiled elementary functions", () => {
  test.each(Object.entries({ exp, log, sin, cos }))(
    "%s gives the interval package's ends",
    (name, f) => {
      const compiled = compile(parseFormula(`${name}(x)`, { inputs: ["x"] }));
      for (const [lo, hi] of boxes) {
        compiled.input.set([lo, hi]);
        compiled.run();
        expect({ lo: compiled.output[0], hi: compiled.output[1] }).toEqual(f({ lo, hi }));
      }
    },
  );
});
