import { empty, interval } from "@enclose/interval-nearest";
import { exact, seededRandom } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { REGULARITIES } from "../src/compiler.js";
import {
  combine,
  compile,
  compileDoubles,
  doubleArithmetic,
  evaluate,
  gradient,
  hessian,
  interpreter,
  parseFormula,
} from "../src/index.js";
import { randomBox, randomFormula, randomPoint } from "./random-formula.js";

describeBackends("compiled formulas", () => {
  test("agree with the interpreter on random formulas and their derivatives", () => {
    const random = seededRandom(5);
    const counts = { all: 0, sameLevel: 0, close: 0 };
    for (let trial = 0; trial < 80; trial++) {
      const { text } = randomFormula(random, 4);
      const f = parseFormula(text, { inputs: ["x", "y"] });
      const all = combine([f, gradient(f), hessian(f)]);
      const [intervals, doubles] = [compile(all, { checkedOutputs: 1 }), compileDoubles(all)];
      for (let k = 0; k < 4; k++) {
        const box = randomBox(random);
        const point = randomPoint(random, box);
        expect(doubles.evaluate(point), text).toEqual(interpreter(all, doubleArithmetic)(point));
        const [ours, theirs] = [intervals.evaluate(box), evaluate(all, box).values];
        // Both are enclosures, and only the last bits of a power may be tighter than the interpreter's.
        const within = (x, y) => x <= y || x - y <= 1e-13 * Math.abs(y);
        expect(
          theirs.every(
            (x, i) => within(ours.values[i].lo, x.lo) && within(x.hi, ours.values[i].hi),
          ),
          text,
        ).toBe(true);
        const levels = [ours, evaluate(f, box)].map(({ regularity }) =>
          REGULARITIES.indexOf(regularity),
        );
        expect(levels[0], text).toBeLessThanOrEqual(levels[1]);
        const near = (end) =>
          ours.values[0][end] === theirs[0][end] ||
          Math.abs(ours.values[0][end] - theirs[0][end]) <= 1e-11 * (1 + Math.abs(theirs[0][end]));
        counts.all++;
        counts.sameLevel += Number(levels[0] === levels[1]);
        counts.close += Number(near("lo") && near("hi"));
      }
    }
    // The rest sit exactly on a pole, a jump or the edge of a domain.
    expect(counts.sameLevel / counts.all).toBeGreaterThan(0.97);
    expect(counts.close / counts.all).toBeGreaterThan(0.95);
  });

  test("read and write flat arrays", () => {
    const f = compile(parseFormula(["x - y", "sqrt(x)", "2", "y"]));
    f.input.set([0, 0, 1, 3]);
    expect(f.run()).toBe("continuous");
    expect([...f.output]).toEqual([-3, -1, 0, 0, 2, 2, 1, 3]);
    expect([...f.input]).toEqual([0, 0, 1, 3]);
    const g = compileDoubles(parseFormula(["x - y", "z", "2"]));
    g.input.set([5, 3, 7]);
    g.run();
    expect([...g.output]).toEqual([2, 7, 2]);
  });

  test("give the empty set for just the outputs that have no value", () => {
    const f = compile(parseFormula(["sqrt(x)", "x + 1", "x + 1/0"]));
    expect(f.evaluate([-4])).toEqual({
      values: [empty(), interval(-3), empty()],
      regularity: "unknown",
    });
    expect(f.evaluate([empty()]).values).toEqual([empty(), empty(), empty()]);
  });

  test("refuse bad input", () => {
    const formula = parseFormula("x + 1");
    const f = compile(formula);
    f.input.set([Number.NaN, 1]);
    expect(f.run).toThrow(/no real number/);
    expect(() => f.evaluate([1, 2])).toThrow(/1 values/);
    expect(() => compileDoubles(formula).evaluate([])).toThrow(/1 values/);
    expect(() => compile(formula, { checkedOutputs: 2 })).toThrow(/from 0 to 1/);
  });

  test("handle long formulas, whose values pass between parts", () => {
    const f = parseFormula("sum(i = 1..999, (1 - x[i])^2 + 100*(x[i+1] - x[i]^2)^2)");
    const point = f.inputs.map((_, i) => 1 + i / 3000);
    let truth = exact(0);
    for (let i = 0; i < 999; i++) {
      truth = truth
        .add(exact(1).sub(point[i]).pow(2))
        .add(
          exact(point[i + 1])
            .sub(exact(point[i]).pow(2))
            .pow(2)
            .mul(100),
        )
        .reduce();
    }
    const {
      values: [value],
      regularity,
    } = compile(combine([f, gradient(f)])).evaluate(point);
    expect(truth.within(value)).toBe(true);
    expect((value.hi - value.lo) / value.hi).toBeLessThan(1e-12);
    expect(regularity).toBe("smooth");
    expect(compileDoubles(f).evaluate(point)).toEqual(interpreter(f, doubleArithmetic)(point));
  });
});
