import { Decimal, exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { assert, describe, expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import {
  CIRCLE,
  contains,
  enclose,
  KEPLER,
  LORENZ,
  ROSSLER,
  VAN_DER_POL,
  widest,
  width,
} from "./models.js";

const D = Decimal.clone({ precision: 450 });
const E = Decimal.clone({ precision: 40 });

describe("the comparison problems", () => {
  const lorenz = { x: 15, y: 15, z: 36 };
  const rossler = { x: 0, y: "-8.38095", z: "0.0295902" };
  const kepler = { x: 0.5, "x'": 0, y: 0, "y'": "sqrt(3)" };
  test.each([
    ["Lorenz to 10", LORENZ, lorenz, 10, 1.93e-7, 4.88e-8],
    ["Lorenz to 20", LORENZ, lorenz, 20, 5.86e-4, 1.25e-4],
    ["Rössler", ROSSLER, rossler, 50, 1.58e-9, 2.17e-10],
    ["Kepler", KEPLER, kepler, "20*pi", 4.19e-9, 1.91e-10],
  ])(
    "%s is narrower than in CAPD, and far narrower than in kv",
    (_, text, initial, to, capd, kv) => {
      const flow = compileFlow(text);
      const plain = flow.enclose({ to, initial }).state;
      const paired = flow.enclose({ to, initial, centre: "double-double" }).state;
      assert.isAtMost(widest(plain), capd);
      assert.isAtMost(widest(paired), kv / 1e4);
      for (const name in plain) assert.ok(contains(plain[name], paired[name].lo));
      if (text === KEPLER) assert.ok(contains(paired.x, 0.5) && contains(paired.y, 0));
    },
  );

  test("van der Pol's box and the Lorenz derivative are narrower than in CAPD", () => {
    const initial = { x: "[1.999, 2.001]", y: "[-0.001, 0.001]" };
    const size = widest(enclose(VAN_DER_POL, { to: 10, initial, method: "lohner" }).state);
    assert.ok(size >= 7.08e-3 && size <= 9.93e-3, `${size}`);
    const { jacobian } = enclose(LORENZ, { to: 10, initial: lorenz, jacobian: true });
    assert.isAtMost(widest(jacobian), 2.53e-2);
  });

  test("with a double-double centre, Lorenz stays under width 1 beyond t = 50", () => {
    let most = 0;
    const onStep = ({ state }) => {
      most = Math.max(most, widest(state));
    };
    const { status } = enclose(LORENZ, {
      to: 52,
      initial: lorenz,
      centre: "double-double",
      onStep,
    });
    assert.ok(status === "verified" && most < 1);
  });
});

describeBackends("closed forms", () => {
  test.each([
    ["x' = x", 1, 1, E.exp(1)],
    ["x' = x", 1, -30, E.exp(-30)],
    ["x' = -1e9*x", 1, "3e-9", E.exp(-3)],
    ["x' = -1e-9*x", 1, 3e9, E.exp(-3)],
    ["x' = -x", "1e100", 2, E.exp(-2).mul("1e100")],
    ["x' = -x", "1e-90", 2, E.exp(-2).mul("1e-90")],
    ["x' = cos(t)", 0, "20*pi + 1", E.sin(1)],
    ["x' = t^30", 0, 1, E.div(1, 31)],
    ["x' = 1 + x^2", 0, 1.5, E.tan(1.5)],
    ["x' = x^(1/3)", 1, 4.5, 8],
    ["x' = x^-2", 1, "7/3", 2],
    ["x' = abs(x) + max(x, 0) + min(x, -x)", 1, 1, E.exp(1)],
    ["x' = acos(-1) + sqrt(0)", 0, 1, E.acos(-1)],
    ["x' = sinh(t) + cosh(t) + expm1(t)", 0, 1, E.exp(1).mul(2).sub(3)],
    ["x' = asinh(t) - log1p(t)", 0, 1, E.asinh(1).sub(E.sqrt(2)).sub(E.ln(4)).add(2)],
    ["x' = atan2(t, 1)", 0, 1, E.atan(1).sub(E.ln(2).div(2))],
    ["x' = asin(t/2) + acos(t/2)", 0, 1, E.acos(0)],
    ["x' = tan(t) + 2^t", 0, 1, E.div(1, E.ln(2)).sub(E.cos(1).ln())],
  ])("%s from %s to t = %s", (text, x, to, truth) => {
    const { state } = enclose(text, { to, initial: { x } });
    assert.ok(contains(state.x, truth));
    assert.isBelow(width(state.x), (text.includes("cos(t)") ? 1e-13 : 1e-14) * Math.abs(+truth));
  });

  test("a parabola, whose last coefficients vanish", () => {
    const { state } = enclose("x'' = -1\nx(0) = 1\nx'(0) = 0", { to: 1000 });
    assert.ok(contains(state.x, -499999) && width(state.x) < 1e-9);
  });

  test("a turning box is not wrapped", () => {
    const { state } = enclose(CIRCLE, { to: "100*pi", initial: { x: "[0, 2]", y: "[-1, 1]" } });
    assert.ok(state.x.lo <= 0 && state.x.hi >= 2 && width(state.x) < 2 + 1e-9);
  });

  test("an uncertain parameter keeps its value from step to step", () => {
    const { x } = enclose("param p in [1, 2]\nx' = p*cos(t)\nx(0) = 0", { to: "10*pi" }).state;
    assert.ok(contains(x, 0) && width(x) < 1e-10, JSON.stringify(x));
  });

  test("the derivative at a point of rest", () => {
    const [[slope]] = enclose("x' = 3*x - x^3\nx(0) = 0", { to: 5, jacobian: true }).jacobian;
    assert.ok(contains(slope, E.exp(15)) && width(slope) < 1e-12 * slope.hi);
  });

  test("a fixed step that is too long for the derivative's own test", () => {
    const options = { to: 1, order: 2, step: 1, jacobian: true };
    const { jacobian, steps } = enclose("x' = 1\ny' = -4*y\nx(0) = 0\ny(0) = 0", options);
    assert.ok(contains(jacobian[1][1], E.exp(-4)) && steps < 10 && widest(jacobian) < 100);
  });

  test("a final time that is the initial one, though neither is a double", () => {
    const { state } = enclose("x' = 1\nx(0.1) = 0", { to: "1/10" });
    assert.ok(contains(state.x, 0) && width(state.x) < 1e-30);
  });
});

describe("digits", () => {
  test("errors that grow through many powers of two", () => {
    const { precise } = enclose("x' = x - 1/3\nx(0) = 1/3", { to: 150, digits: 100 });
    const { x } = precise.state;
    assert.ok(contains(x, D.div(1, 3)) && exact(x.hi).sub(x.lo).atMost("1e-35"));
  });

  test("a range that is narrower than a double can tell", () => {
    const { x } = enclose("x' = x\nx(0) in [1, 1 + 1e-40]", { to: 1, digits: 60 }).precise.state;
    const e = Decimal.clone({ precision: 80 }).exp(1);
    assert.ok(contains(x, e) && contains(x, e.add(e.mul("1e-40"))));
    assert.ok(exact(x.hi).sub(x.lo).atMost("2.7183e-40"));
  });
});

describe("continuing", () => {
  const flow = compileFlow(CIRCLE);
  const initial = { x: "[0.9, 1.1]", y: "[-0.1, 0.1]" };

  test("a returned set is not wrapped, and keeps its derivative", () => {
    let result = flow.enclose({ to: "pi/4", initial, jacobian: true });
    for (let k = 2; k <= 8; k++) {
      result = flow.enclose({ to: `${k}*pi/4`, set: structuredClone(result.set), jacobian: true });
    }
    assert.ok(contains(result.state.x, "0.9") && contains(result.state.x, "1.1"));
    assert.isBelow(width(result.state.x), 0.2 + 1e-12);
    assert.ok(contains(result.jacobian[0][0], 1) && widest(result.jacobian) < 1e-12);
  });

  test("its affine form holds the same points, and can start a run", () => {
    const { centre, matrix, box } = flow.enclose({ to: "pi/4", initial }).set;
    const { state } = flow.enclose({ from: "pi/4", to: 0, set: { centre, matrix, box } });
    assert.ok(
      contains(state.y, "-0.1") && contains(state.y, "0.1") && width(state.y) < 0.2 + 1e-12,
    );
  });

  test("an affine set whose box is not centred", () => {
    const set = { centre: [1, 0], matrix: [[1], [2]], box: [{ lo: 1, hi: 3 }] };
    const { state } = flow.enclose({ to: "pi", set });
    assert.ok(contains(state.x, -2) && contains(state.x, -4) && width(state.x) < 2 + 1e-12);
    assert.ok(contains(state.y, -2) && contains(state.y, -6) && width(state.y) < 4 + 1e-12);
  });

  test("in another precision, and with another parameter", () => {
    const growth = compileFlow("param k = 1\nx' = k*x\nx(0) = 1");
    const { set } = growth.enclose({ to: 1, digits: 200, parameters: { k: 2 } });
    assert.ok(contains(growth.enclose({ to: 2, set }).state.x, E.exp(4)));
    const { x } = growth.enclose({ to: 2, set, parameters: { k: -1 } }).state;
    assert.ok(contains(x, E.exp(1)) && width(x) < 1e-14);
  });

  test("steps cover the whole time, and a run inside one disturbs nothing", () => {
    const steps = [];
    const onStep = (step) => steps.push(step, flow.enclose({ to: 1, order: 40 }) && undefined);
    assert.deepEqual(flow.enclose({ to: -3, onStep }).state, flow.enclose({ to: -3 }).state);
    let time = 0;
    for (const { span, t, tube, at } of steps.filter(Boolean)) {
      assert.ok(span.hi >= time && span.lo <= t.hi);
      const middle = (time + t.lo) / 2;
      const truth = E.sin(exact(middle).num.toString() / exact(middle).den.toString());
      assert.ok(contains(tube.y, truth));
      assert.ok(Math.abs(at(middle).y.lo - truth) < 1e-13);
      time = t.hi;
    }
    assert.closeTo(time, -3, 1e-14);
    expect(() => steps[0].at(1)).toThrow(/within the step/);
  });
});
