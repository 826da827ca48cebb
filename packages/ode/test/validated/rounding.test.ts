// Single operations in midpoint-radius form, against exact arithmetic at their farthest members.
import { doubleWithExponent, exactSum } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { assert, test } from "vitest";
import { kernelMachines } from "../../src/validated/jets/kernel.js";
import { PRODUCT, SCALE, SUM } from "../../src/validated/jets/tape.js";
import { twinMachine } from "../../src/validated/jets/twin.js";
import { FLOOR, multiplyEntry, setBounds, shift, zeros } from "../../src/validated/midrad.js";
import { anyEntry, holds, midRad, outer } from "./entries.js";

test("one product, two ends, and a shift", () => {
  const out = zeros(1);
  fc.assert(
    fc.property(anyEntry, anyEntry, (x, y) => {
      multiplyEntry(out, 0, midRad([x]), 0, ...y);
      assert.ok(holds(out, 0, outer(x).mul(outer(y))));
      setBounds(out, 0, Math.min(x[0], y[0]), Math.max(x[0], y[0]));
      assert.ok(holds(out, 0, x[0]) && holds(out, 0, y[0]));
      shift(out, midRad([x]), -700);
      assert.ok(holds(out, 0, outer(x).div(2n ** 700n)));
    }),
    { numRuns: 300 },
  );
});

describeBackends("instructions on values and partials", (backend) => {
  // Cell 0 is the result, cell 1 is added to it, and the two factors follow, 16 orders each.
  const [A, B] = [2, 33];
  const tape = { integers: [], weights: [], ends: [1], stride: 1, cell: () => B + 1 };
  const fit = (backend === "wasm" && kernelMachines(tape, 2)) || (() => twinMachine(tape, 2, 0));

  /** `entryOf(cell, lane)` gives the operands. With all of them positive, the upper ends are worst. */
  function check(kind, count, [weight, step, divisor], entryOf) {
    tape.integers.splice(0, 6, kind, 0, 1, A, B, count);
    tape.weights.splice(0, 3, weight, step, divisor);
    const { cells, run } = fit(0);
    const member = (cell, lane) => {
      const [mid, rad] = entryOf(cell, lane);
      const entry = [Math.abs(mid), mid === 0 ? rad : Math.max(rad, FLOOR)];
      cells.set(entry, 4 * cell + 2 * lane);
      return outer(entry);
    };
    const term = (i, lane) => {
      if (kind === SUM) return member(B, lane);
      let product = member(A + i, 0).mul(member(B - i, lane));
      if (kind === PRODUCT && lane > 0)
        product = product.add(member(A + i, 1).mul(member(B - i, 0)));
      return product.mul(weight + i * step).div(divisor);
    };
    const wanted = [0, 1].map((lane) =>
      exactSum(Array.from({ length: count }, (_, i) => term(i, lane))).add(member(1, lane)),
    );
    run(0, 1);
    const out = { mid: [cells[0], cells[2]], rad: [cells[1], cells[3]] };
    assert.ok(holds(out, 0, wanted[0]) && holds(out, 1, wanted[1]));
  }

  test("at random", () => {
    const instruction = fc.constantFrom(
      [SUM, 1, [1, 0, 1]],
      [SCALE, 1, [3, 0, 7]],
      [PRODUCT, 2, [1, 0, 1]],
      [PRODUCT, 2, [5, -2, 11]],
    );
    const entries = fc.array(anyEntry, { minLength: 10, maxLength: 10 });
    const place = (cell) => (cell > A + 1 ? cell - B + 4 : cell - 1);
    fc.assert(
      fc.property(instruction, entries, (each, all) =>
        check(...each, (cell, lane) => all[2 * place(cell) + lane]),
      ),
      { numRuns: 200 },
    );
  });

  test("radii alone, which round and underflow", () => {
    const radius = fc
      .oneof(doubleWithExponent(-2, 2), doubleWithExponent(-700, -600))
      .map(Math.abs);
    fc.assert(
      fc.property(fc.constantFrom(SUM, SCALE), radius, radius, (kind, x, y) =>
        check(kind, 1, [1, 0, 1], (cell) => [
          0,
          cell === B ? x : cell === A || kind === SUM ? y : 0,
        ]),
      ),
    );
  });

  test("every addition loses half a unit in the last place", () => {
    check(PRODUCT, 16, [1, 0, 1], (cell) => [cell >= A + 16 ? 2 ** -53 : 1, 0]);
  });
});
