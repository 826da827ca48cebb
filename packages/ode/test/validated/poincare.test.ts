import { Decimal, exact, exactSum } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { assert, describe, expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { CIRCLE, contains, LORENZ, ORBIT, ROSSLER, widest, width } from "./models.js";

const D = Decimal.clone({ precision: 40 });
const PI = D.acos(-1);
const SPIRAL = "x' = -x/10 - y\ny' = x - y/10";

describeBackends("crossings with closed forms", () => {
  test.each([
    [{}, [1, 2, 3]],
    [{ direction: "up" }, [2, 4, 6]],
    [{ direction: "down" }, [1, 3, 5]],
    [{ direction: "up", backward: true }, [-2, -4, -6]],
    [{ order: 3, step: 0.05, method: "hermite-obreshkov" }, [1, 2, 3]],
    [{ order: 60, step: 7 }, [1, 2, 3]],
  ])("a circle from the section itself, with %j", (options, turns) => {
    const { crossings } = compileFlow(CIRCLE).poincareMap({
      section: "y = 0",
      iterates: 3,
      ...options,
    });
    assert.lengthOf(crossings, 3);
    crossings.forEach(({ t, state }, i) => {
      assert.ok(contains(t, PI.mul(turns[i])) && width(t) < (options.step ? 1e-5 : 1e-13));
      assert.ok(contains(state.x, turns[i] % 2 === 0 ? 1 : -1));
      assert.deepEqual([state.y.lo + 0, state.y.hi + 0], [0, 0]);
    });
  });

  // From (r, 0), the spiral meets x + y = c when r·exp(−t/10)·(cos t + sin t) = c. Each r is made
  // from its time, which leaves the crossing and its derivative in closed form.
  test.each([0, 1e-7, 0.01, 0.25])("a slanted section, for times %d apart", (spread) => {
    const ends = [-spread, 0, spread].map((delay) => {
      const t = new D(1.9).add(delay);
      const [cos, sin] = [t.cos(), t.sin()];
      const size = D.div("0.5", cos.add(sin));
      const r = size.mul(t.div(10).exp());
      const [x, y] = [size.mul(cos), size.mul(sin)];
      const [u, v] = [x.div(-10).sub(y), x.sub(y.div(10))];
      return { t, r, x, y, slope: x.sub(u.mul("0.5").div(u.add(v))).div(r) };
    });
    const result = compileFlow(SPIRAL).poincareMap({
      section: spread > 0.001 ? "x = 1/2 - y" : { normal: [2, "2"], offset: 1 },
      direction: "down",
      initial: { x: `[${ends[0].r} - 1e-30, ${ends[2].r} + 1e-30]`, y: 0 },
      jacobian: true,
    });
    for (const { t, x, y, slope } of ends) {
      assert.ok(
        contains(result.t, t) && contains(result.state.x, x) && contains(result.state.y, y),
      );
      assert.ok(contains(result.jacobian[0][0], slope));
      const { centre, matrix, box } = result.image;
      [x, y].forEach((value, i) => {
        const reach = exactSum(box.map(({ hi }, j) => exact(hi).mul(Math.abs(matrix[i][j]))));
        assert.ok(exact(value.toString()).sub(centre[i]).abs().atMost(reach));
      });
    }
    const factor = spread < 0.1 ? 1.1 : 20;
    assert.isBelow(width(result.state.x), factor * ends[0].x.sub(ends[2].x) + 1e-13);
    assert.isBelow(width(result.t), 2 * factor * spread + 1e-13);
  });

  test("time and an uncertain parameter in the field", () => {
    const flow = compileFlow("param a in [0.99, 1.01]\nx' = 2*a*t\ny' = 1\nx(0) = 0\ny(0) = 0");
    const { t, state, jacobian } = flow.poincareMap({ section: "x = 4", jacobian: true });
    for (const a of ["0.99", "1.01"]) {
      const time = D.div(4, a).sqrt();
      assert.ok(contains(t, time) && contains(state.y, time));
      assert.ok(contains(jacobian[1][0], D.div(-0.5, time.mul(a))));
    }
    assert.isBelow(width(t), 0.021);
  });
});

describe("no crossing is missed, and none is invented", () => {
  const circle = compileFlow(CIRCLE);

  test("two crossings far closer together than a step", () => {
    const { crossings } = circle.poincareMap({ section: "y = 1 - 1e-10", iterates: 2 });
    const first = D.asin(D.sub(1, "1e-10"));
    assert.ok(contains(crossings[0].t, first) && contains(crossings[1].t, PI.sub(first)));
    assert.isBelow(crossings[0].t.hi, crossings[1].t.lo);
  });

  test("a crossing that only a part of the set makes in the time allowed", () => {
    const { t } = compileFlow("x' = 1\nx(0) in [0, 1]").poincareMap({
      section: "x = 2",
      within: 1.2,
    });
    assert.ok(contains(t, 1) && contains(t, 2));
  });

  test("a near miss", () => {
    const result = circle.poincareMap({ section: "y = 1 + 1e-10", within: 10 });
    assert.ok(result.reason === "no-crossing" && result.reached.t.hi >= 10 - 1e-12);
  });

  test.each([
    ["a tangency", { section: "y = 1" }],
    ["a tangency of the direction not asked for", { section: "y = 1", direction: "down" }],
    ["a tangency at the start", { section: "x = 1" }],
    ["a set of which a part crosses", { section: "y = 1", initial: { x: "[0.99, 1.01]" } }],
    ["a point of rest", { section: "y = 0", initial: { x: 0 } }],
  ])("%s", (_, options) => {
    const { reason, crossings, reached } = circle.poincareMap({ within: 10, ...options });
    assert.ok(reason === "not-transversal" && crossings.length === 0, reason);
    assert.isBelow(reached.t.lo, Math.PI / 2);
  });

  test("a start just before the section", () => {
    const { t, startsOnSection } = circle.poincareMap({ section: "y = 1e-20" });
    assert.ok(contains(t, "1e-20") && t.hi < 1.001e-20 && startsOnSection === false);
  });

  test("a start that doubles cannot tell from the section is reported as on it", () => {
    const options = { section: "x = 0.1 + 1e-18", digits: undefined };
    const result = compileFlow("x' = 1\nx(0) = 0.1").poincareMap(options);
    assert.ok(result.startsOnSection && result.reason === "no-crossing" && result.steps < 1000);
  });
});

test("the Lorenz orbit returns after its period, with its multiplier", () => {
  const options = { section: "z = 27", direction: "up", iterates: 2, jacobian: true };
  const { t, state, jacobian } = compileFlow(LORENZ).poincareMap({
    ...options,
    initial: ORBIT.initial,
  });
  assert.ok(contains(t, ORBIT.period) && width(t) < 1e-13);
  assert.ok(contains(state.x, ORBIT.initial.x) && widest(state) < 1e-12);
  assert.closeTo(jacobian[0][0].lo + jacobian[1][1].lo, 4.712947, 1e-6);
  assert.isBelow(widest(jacobian), 1e-9);
});

test("the image is an affine set that can be mapped again without wrapping", () => {
  const flow = compileFlow(`${CIRCLE}\nu' = -v/8\nv' = u/8`);
  const initial = { u: "[-1e-6, 1e-6]", v: "[-1e-6, 1e-6]" };
  const options = { section: "y = 0", direction: "up" };
  let result = flow.poincareMap({ ...options, initial });
  for (let k = 1; k < 4; k++) result = flow.poincareMap({ ...options, set: result.image });
  assert.ok(contains(result.state.u, "1e-6") && width(result.state.u) < 2.0001e-6);
});

test.each([
  [-8.4, -8.512, -8.483],
  [-7.6, -4.393, -4.374],
])("the edge y = %d of Rössler's horseshoe", (y, lo, hi) => {
  const initial = { x: 0, y, z: "[0.028, 0.034]" };
  const { state } = compileFlow(ROSSLER).poincareMap({
    section: "x = 0",
    direction: "up",
    iterates: 2,
    initial,
  });
  assert.ok(state.y.lo < lo + 1e-3 && state.y.hi > hi - 1e-3 && width(state.y) < hi - lo + 3e-3);
});

test.each([
  [{ section: "x*y = 1" }, /affine/],
  [{ section: "sqrt(x^2) = 1" }, /affine/],
  [{ section: "x" }, /equation/],
  [{ section: "w = 1" }, /section "w = 1"/],
  [{ section: "x - x = 1" }, /normal is zero/],
  [{ section: { normal: [1], offset: 0 } }, /needs 2 numbers/],
  [{ section: undefined }, /section must be/],
  [{ iterates: 0 }, /iterates/],
  [{ direction: "left" }, /"up" or "down"/],
  [{ digits: 30 }, /"digits" is not an option/],
])("refuses %j", (options, message) => {
  expect(() => compileFlow(CIRCLE).poincareMap({ section: "x = 0", ...options })).toThrow(message);
});
