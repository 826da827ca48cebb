import { Decimal, exact } from "@enclose/oracle";
import { assert, describe, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import {
  assertStopsBefore,
  contains,
  enclose,
  LORENZ,
  ORBIT,
  widest,
} from "../validated/models.js";

const D = Decimal.clone({ precision: 450 });

describe("at equal order and step, Hermite-Obreshkov is no wider than Lohner", () => {
  const modes = [
    0.2012106, 1.2899797585174486, 0.2012106, -0.37786628185377774, -0.04230945152129242,
  ];
  modes.push(0.04316161469533182, 0.006940211280345565, -0.004156487050165645);
  modes.push(-0.000794489727256755, 0.000331606091178203);
  const products = (count, term) =>
    ["0", ...Array.from({ length: count }, (_, i) => term(i + 1))].join(" + ");
  const kuramoto = modes.map((value, i) => {
    const k = i + 1;
    const below = products(k - 1, (n) => `a${n}*a${k - n}`);
    const above = products(10 - k, (n) => `a${n}*a${n + k}`);
    return `a${k}' = ${k}^2*(1 - 0.127*${k}^2)*a${k} - ${k}*(${below}) + 2*${k}*(${above})\na${k}(0) = ${value}`;
  });
  const threeBody = `const m = 0.0009537
    let a = (1 - m)/((x + m)^2 + y^2)^(3/2)\nlet b = m/((x - 1 + m)^2 + y^2)^(3/2)
    x'' = x + 2*y' - a*(x + m) - b*(x - 1 + m)\ny'' = y - 2*x' - (a + b)*y`;
  const henon = "x'' = -x*(1 + 2*y)\ny'' = -y - x^2 + y^2";
  const lorenz = { x: "-2.1473681756955529387", y: "2.078047612582596404", z: 27 };
  test.each([
    ["Lorenz", LORENZ, lorenz, 1.5586521, 0.02],
    [
      "Hénon-Heiles",
      henon,
      { x: 0, y: 0.10903, "x'": 0.5677233993382853, "y'": 0 },
      12.712407,
      0.2,
    ],
    [
      "three bodies",
      threeBody,
      { x: 0.92080349132074, y: 0, "x'": 0, "y'": 0.1044476727069111 },
      3.0821191264,
      0.03,
    ],
    ["Kuramoto-Sivashinsky", kuramoto.join("\n"), {}, 0.1, 0.001],
  ])("%s", (_, text, initial, to, long) => {
    const flow = compileFlow(text);
    for (const [order, step] of [
      [6, long],
      [10, long],
      [10, long / 2],
      [20, long],
    ]) {
      const [lohner, corrected] = ["lohner", "hermite-obreshkov"].map((method) =>
        flow.enclose({ to, initial, order, step, method, jacobian: true }),
      );
      assert.strictEqual(corrected.steps, lohner.steps);
      const limit = order === 6 ? 0.2 : 1;
      assert.isAtMost(
        widest(corrected.jacobian),
        limit * widest(lohner.jacobian),
        `${order} ${step}`,
      );
      assert.isAtMost(widest(corrected.state), limit * widest(lohner.state), `${order} ${step}`);
    }
  });
});

describe("digits", () => {
  test("the Lorenz orbit closes", () => {
    const { precise } = enclose(LORENZ, { to: ORBIT.period, initial: ORBIT.initial, digits: 50 });
    for (const [name, x] of Object.entries(precise.state)) {
      assert.ok(contains(x, ORBIT.initial[name]) && exact(x.hi).sub(x.lo).atMost("1e-48"));
    }
  });

  test.each(["lohner", "hermite-obreshkov"])("errors too small for doubles, by %s", (method) => {
    const options = { to: "1/3", digits: 400, jacobian: true, method };
    const { precise } = enclose("x' = x^2\nx(0) = 1/7", options);
    for (const [x, truth] of [
      [precise.state.x, D.div(3, 20)],
      [precise.jacobian[0][0], D.div(441, 400)],
    ]) {
      assert.ok(contains(x, truth) && exact(x.hi).sub(x.lo).atMost("1e-399"));
    }
  });
});

test("no piece of a wide set is verified through its singularity", () => {
  assertStopsBefore("x' = x^2", { to: 1, initial: { x: "[0.5, 1]" } }, 1);
});
