import { seededRandom } from "@enclose/oracle";
import { expect } from "vitest";
import { compile, parseFormula } from "../src/index.js";
import { holds, randomBox, randomFormula, randomPoint, real } from "./random-formula.js";

/** Holds compiled random formulas to decimal.js, and counts the points of each kind. */
export function checkRandomEnclosures(seed, trials) {
  const random = seededRandom(seed);
  const seen = { defined: 0, undefined: 0 };
  for (let trial = 0; trial < trials; trial++) {
    const { text, at } = randomFormula(random, 3);
    const f = compile(parseFormula(text, { inputs: ["x", "y"] }));
    for (let k = 0; k < 2; k++) {
      const box = randomBox(random);
      const [x, y] = randomPoint(random, box).map(real);
      const truth = at({ x, y });
      if (!truth) continue;
      const { values, regularity } = f.evaluate(box);
      expect(
        truth.isNaN() ? regularity === "unknown" : holds(values[0], truth),
        `${text} at ${x}, ${y}`,
      ).toBe(true);
      seen[truth.isNaN() ? "undefined" : "defined"]++;
    }
  }
  return seen;
}
