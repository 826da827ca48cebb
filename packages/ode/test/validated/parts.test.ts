// The rounding bounds of the parts of a step, against exact arithmetic at the worst members.
import { ballArithmetic } from "@enclose/ball";
import { parseModel } from "@enclose/expression";
import { Decimal, exact, exactSum } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { assert, test } from "vitest";
import { DoubleDoubleRegisters } from "../../src/validated/centre/double-double-registers.js";
import { remainderFactor } from "../../src/validated/corrector.js";
import { Carrier, doubleton } from "../../src/validated/doubleton.js";
import { Field } from "../../src/validated/field.js";
import { LeadingValues } from "../../src/validated/jets/leading.js";
import { add, multiply, zeros } from "../../src/validated/midrad.js";
import { polynomialRange, RoughEnclosure } from "../../src/validated/rough-enclosure.js";
import { scaledPower, Weights } from "../../src/validated/weights.js";
import { anyEntry, entry, holds, midRad, moderate, number, outer } from "./entries.js";

test("sums and products of matrices", () => {
  const pairs = fc.array(fc.tuple(anyEntry, anyEntry), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(pairs, (terms) => {
      const [a, b] = [0, 1].map((side) => midRad(terms.map((term) => term[side])));
      const out = zeros(1);
      multiply(out, a, b, 1, terms.length, 1);
      assert.ok(holds(out, 0, exactSum(terms.map(([x, y]) => outer(x).mul(outer(y))))));
      add(out, a, b);
      assert.ok(holds(out, 0, outer(terms[0][0]).add(outer(terms[0][1]))));
    }),
    { numRuns: 800 },
  );
});

test("the weights of both methods, and powers beyond the range of doubles", () => {
  const [length, power] = [midRad([[0.3, 0]]), zeros(1)];
  const weights = new Weights(5, 11, -1);
  weights.set(length);
  assert.ok(holds(weights, 4, exact(0.3).pow(4).mul(5).div(330)) && weights.rad[4] < 1e-18);
  // Here all five roundings err the same way, and by nearly as much as they can.
  const unlucky = new Weights(239, 465, 1);
  unlucky.set(midRad([[0.124202, 0]]));
  assert.ok(
    holds(
      unlucky,
      2,
      exact(0.124202)
        .pow(2)
        .mul(239 * 238)
        .div(465 * 464),
    ),
  );
  assert.ok(holds(remainderFactor(11), 0, exact(-1).div(462)));
  scaledPower(power, midRad([[0.001, 0]]), 201, -2000);
  assert.ok(
    holds(
      power,
      0,
      exact(0.001)
        .pow(201)
        .mul(2n ** 2000n),
    ),
  );
  assert.isBelow(power.rad[0], 1e-12 * power.mid[0]);
});

test("values of order 0 are rounded outward", () => {
  const { program } = new Field(parseModel("x' = x + 1000")).jets(["x"]);
  const leading = new LeadingValues(program, []);
  assert.isUndefined(
    leading.evaluate(
      midRad([
        [0.1, 0],
        [0, 0],
      ]),
    ),
  );
  const [lo, hi] = leading.ends.subarray(2 * program.outputs[0]);
  assert.ok(exact(0.1).add(1000).within({ lo, hi }) && hi - lo < 1e-12);
});

test("the range of a polynomial over a span that reaches both ways", () => {
  const coefficients = fc.array(entry(moderate), { minLength: 2, maxLength: 9 });
  fc.assert(
    fc.property(coefficients, fc.constantFrom(0, 0.1, 0.9), (entries, back) => {
      const jet = { ...midRad(entries), order: entries.length - 1, width: 1 };
      const range = zeros(1);
      polynomialRange(range, jet, 0, { unit: 1, length: 0.7, back });
      for (const time of [-back, 0, 0.7]) {
        assert.ok(
          holds(range, 0, exactSum(entries.map((c, k) => outer(c).mul(exact(time).pow(k))))),
        );
      }
    }),
  );
});

test("the range of a polynomial whose last term is lost in rounding", () => {
  const range = zeros(1);
  const jet = {
    ...midRad([
      [1, 0],
      [2 ** -60, 0],
    ]),
    order: 1,
    width: 1,
  };
  polynomialRange(range, jet, 0, { unit: 1, length: 1, back: 0 });
  assert.ok(holds(range, 0, exact(1).add(2 ** -60)));
});

test("double-double registers", () => {
  const balls = ballArithmetic({ bits: 2400 });
  const wide = fc.tuple(
    number,
    fc.double({ min: -1, max: 1, noNaN: true }),
    fc.constantFrom(0, 0, 1e-20),
  );
  fc.assert(
    fc.property(
      fc.tuple(wide, wide, wide, wide),
      fc.integer({ min: 1, max: 40 }),
      (cells, divisor) => {
        const registers = new DoubleDoubleRegisters(6, 1, balls, true);
        const [a, b, c, d] = cells.map(([hi, share, spread], i) => {
          const [lo, rad] = [hi * share * 2 ** -54, Math.abs(hi) * spread];
          registers.set(i + 1, hi, 0, 0);
          registers.set(5, lo, rad, 0);
          registers.sum(i + 1, i + 1, 5, 1);
          return outer([hi, rad]).add(lo);
        });
        const result = () => {
          const ball = registers.read(5);
          const [mid, rad] = [ball, balls.radius(ball)].map((x) => exact(balls.toRational(x)));
          return { lo: mid.sub(rad), hi: mid.add(rad) };
        };
        registers.sum(5, 1, 2, -1);
        assert.ok(a.sub(b).within(result()));
        registers.product(5, 0, 1, 4, 1, 1, 2, 0);
        assert.ok(a.mul(d).add(b.mul(c)).within(result()));
        registers.product(5, 3, 1, 4, 3, divisor, 2, -5);
        assert.ok(a.mul(d).mul(3).sub(b.mul(c).mul(2)).div(divisor).add(c).within(result()));
        if (Math.abs(cells[1][0]) < 1e-100) return;
        registers.apply("div", 5, 1, 2);
        assert.ok(a.div(b).within(result()));
        if (b.sign() < 0) return;
        registers.apply("sqrt", 5, 2, 2);
        const { lo, hi } = result();
        assert.ok(lo.pow(2).atMost(b) && b.atMost(hi.pow(2)) && hi.sub(lo).atMost(hi.mul("3e-20")));
      },
    ),
    { numRuns: 400 },
  );
});

test.each(["sin", "cos", "exp"])("%s of a double-double, in doubles", (op) => {
  const registers = new DoubleDoubleRegisters(3, 1, ballArithmetic({ bits: 128 }), false);
  const out = zeros(1);
  for (const [mid, rad, member] of [
    [30.1, 0, 30.1],
    [1.5, 0.5, 1],
    [0, 0.5, 0.5],
  ]) {
    registers.set(1, mid, 0, 0);
    registers.set(2, 1.5e-15, rad, 0);
    registers.sum(1, 1, 2, 1);
    registers.apply(op, 2, 1, 1);
    registers.enclose(out, 0, 2, 0);
    const argument = new (Decimal.clone({ precision: 40 }))(member.toFixed(50)).add(1.5e-15);
    assert.ok(holds(out, 0, argument[op]().toString()));
  }
});

test("the image of a doubleton holds the images of its corners, under every matrix", () => {
  const entries = (length) => fc.array(entry(moderate), { minLength: length, maxLength: length });
  const signs = fc.array(fc.constantFrom(-1, 1), { minLength: 9, maxLength: 9 });
  fc.assert(
    fc.property(entries(4), entries(7), signs, (rows, sizes, sign) => {
      const [set, next] = [doubleton(2, 1, false), doubleton(2, 1, false)];
      const [g0, g1, span, r0, r1, e0, e1] = sizes.map(([mid]) => Math.abs(mid));
      set.generators.mid.set([g0, -g1]);
      set.spans.rad[0] = span;
      for (const radii of [set.radii, set.spill]) radii.rad.set([r0, r1]);
      const map = {
        matrix: midRad(rows),
        error: midRad([
          [0, e0],
          [0, e1],
        ]),
        derivative: zeros(0),
      };
      assert.ok(new Carrier(2).carry(next, set, map));
      const a = rows.map(([mid, rad], i) => exact(mid).add(sign[i] * rad));
      const along = exact(sign[4] * span);
      const [x, y] = [along.mul(g0).add(sign[5] * r0), along.mul(-g1).add(sign[6] * r1)];
      const image = [e0, e1].map((e, i) =>
        a[2 * i]
          .mul(x)
          .add(a[2 * i + 1].mul(y))
          .add(sign[7 + i] * e),
      );
      assert.ok(holds(next.deviation, 0, image[0]) && holds(next.deviation, 1, image[1]));
      // What the generator leaves, in the coordinates of the new frame, by Cramer's rule.
      const [u, v] = image.map((value, i) => value.sub(along.mul(next.generators.mid[i])));
      const [p, q, r, s] = [...next.frame.mid].map((each) => exact(each));
      const determinant = p.mul(s).sub(q.mul(r));
      assert.ok(holds(next.radii, 0, u.mul(s).sub(v.mul(q)).div(determinant)));
      assert.ok(holds(next.radii, 1, v.mul(p).sub(u.mul(r)).div(determinant)));
    }),
    { numRuns: 400 },
  );
});

test("the inverse of a frame that is only roughly orthogonal", () => {
  const carrier = new Carrier(2);
  const frameOf = (...entries) => midRad(entries.map((x) => [x, 0]));
  assert.ok(carrier.invert(frameOf(1, 0.1, 0, 1)));
  assert.ok([1, -0.1, 0, 1].every((x, at) => holds(carrier.inverse, at, x)));
  assert.notOk(carrier.invert(frameOf(1, 1, 0, 1)));
});

describeBackends("jets", () => {
  const jetsOf = (text, variables) => new Field(parseModel(text)).jets(variables);

  // x' = x² has the coefficients x^(k+1), and y' = 1/y those of √(y² + 2t).
  test("coefficients and partials at both ends of a box", () => {
    const jets = jetsOf("x' = x^2\ny' = 1/y", ["x", "y"]);
    const jet = jets.allocate(12, true);
    fc.assert(
      fc.property(entry(moderate), entry(moderate), fc.constantFrom(1, -0.25), (x, y, unit) => {
        assert.isUndefined(jets.expand(jet, midRad([x, y, [0, 0]]), unit));
        for (const side of [-1, 1]) {
          const [u, v] = [x, y].map(([mid, rad]) => exact(mid).add(side * rad));
          let root = v;
          for (let k = 0; k <= 12; k++) {
            const power = u.mul(unit).pow(k);
            const row = [power.mul(u), root, power.mul(k + 1), 0, 0, root.mul(1 - 2 * k).div(v)];
            assert.ok(
              row.every((value, j) => holds(jet, 6 * k + j, value)),
              `order ${k}`,
            );
            root = root.mul((1 - 2 * k) * unit).div(v.pow(2).mul(k + 1));
          }
        }
        if (x[1] === 0) assert.isBelow(jet.rad[72], 1e-13 * Math.abs(jet.mid[72]));
      }),
      { numRuns: 40 },
    );
  });

  test("an overflow is reported, and leaves nothing behind", () => {
    const jets = jetsOf("x' = x^2", ["x"]);
    const jet = jets.allocate(12, true);
    assert.strictEqual(
      jets.expand(
        jet,
        midRad([
          [1e40, 0],
          [0, 0],
        ]),
        1,
      ),
      "overflow",
    );
    assert.isUndefined(
      jets.expand(
        jet,
        midRad([
          [1, 0],
          [0, 0],
        ]),
        1,
      ),
    );
  });

  // From x = 1 the solution of x' = x² is 1/(1 − t), and its derivative is the square of that.
  test.each([1, 2, 5])("a rough enclosure of order %d", (order) => {
    const jets = jetsOf("x' = x^2", ["x"]);
    const [start, inputs, tube] = [
      jets.allocate(order, true),
      midRad([
        [1, 0],
        [0, 0],
      ]),
      zeros(1),
    ];
    const rough = new RoughEnclosure(jets, order, true);
    jets.expand(start, inputs, 1);
    for (const length of [0.05, 0.15, 0.3, 1]) {
      const span = { unit: 1, length, back: 0 };
      assert.ok(rough.prove(start, inputs, span, 0.25, 1) && span.length < 1);
      const end = exact(1).div(exact(1).sub(span.length));
      rough.tube(tube, start, span);
      assert.ok(holds(tube, 0, end) && holds(tube, 0, 1));
      rough.derivativeTube(tube, start, span);
      assert.ok(holds(tube, 0, end.pow(2)));
    }
  });

  // At rest the state has no remainder, so only the derivative's own bound limits the step.
  test.each([0.25, 0.75, 1])("the derivative of x' = 4x at 0, over a step of %d", (length) => {
    const jets = jetsOf("x' = x", ["x"]);
    const [start, inputs, tube] = [jets.allocate(1, true), zeros(2), zeros(1)];
    const rough = new RoughEnclosure(jets, 1, true);
    const span = { unit: 4, length: 0.25, back: 0 };
    jets.expand(start, inputs, span.unit);
    assert.ok(rough.prove(start, inputs, span, 0.25) && span.length === 0.25);
    rough.derivativeTube(tube, start, { ...span, length });
    assert.ok(holds(tube, 0, Decimal.exp(4 * length).toString()) && tube.rad[0] < 1000);
  });
});
