import { readFileSync } from "node:fs";
import { compileFlow } from "@enclose/ode";
import { Decimal, exact } from "@enclose/oracle";
import { assert, test } from "vitest";
import { Tube } from "../src/commands/ode-tube.js";
import { enclose, tempFile } from "./run.js";

const D = Decimal.clone({ precision: 80 });
const GROWTH = "param k = 1\nx' = k*x\nx(0) = 1";
const CIRCLE = "x' = -y\ny' = x\nx(0) in [0.9, 1.1]\ny(0) = 0";
const ode = (model, ...args) => enclose("ode", tempFile("flow.model", model), ...args);

function assertHolds([lo, hi], truth, most) {
  assert.ok(exact(truth.toString()).within({ lo, hi }), `${truth} in ${lo}, ${hi}`);
  assert.ok(exact(hi).sub(lo).atMost(most), `${lo}, ${hi}`);
}

test.each([
  [[], "1e-15", "1e-12"],
  [["--method", "hermite-obreshkov"], "1e-15", "1e-12"],
  [["--centre", "double-double"], "1e-25", "1e-12"],
  [["--digits", "60"], "1e-60", "1e-60"],
])("is validated by default, with %j", async (flags, state, slope) => {
  const { code, json } = await ode(
    GROWTH,
    "--to",
    "1/3",
    "--set",
    "k=3",
    "--jacobian",
    "--json",
    ...flags,
  );
  assert.deepEqual([code, json.status], [0, "verified"]);
  assertHolds(json.t, D.div(1, 3), state);
  assertHolds(json.state.x, D.exp(1), state);
  assertHolds(json.jacobian[0][0], D.exp(1), slope);
});

test("a person sees the proved digits", async () => {
  const { stdout } = await ode(GROWTH, "--to", "1", "--jacobian");
  assert.match(
    stdout,
    /^Verified .*\nt = 1\nx = 2\.7182818284590\d* ± .*\n∂x\/∂x₀ = 2\.718281828459/,
  );
});

test("a blow-up exits with 1, and gives what was reached under another name", async () => {
  const { code, json } = await ode("x' = x^2\nx(0) = 1", "--to", "1", "--json");
  assert.deepEqual(
    [code, json.status, json.reason, json.state],
    [1, "unverified", "blow-up", undefined],
  );
  assert.ok(+json.reached.t[1] < 1 && +json.reached.state.x[0] > 1e9);
});

test.each([[[]], [["--every", "0.25"]]])(
  "each row of the table is an enclosure, with %j",
  async (flags) => {
    const file = tempFile("flow.csv");
    await ode(GROWTH, "--to", "-4", "--step", "0.5", "--csv", file, ...flags);
    const [header, ...rows] = readFileSync(file, "utf8").trim().split("\n");
    assert.strictEqual(header, "t_lo,t_hi,x_lo,x_hi");
    assert.lengthOf(rows, flags.length > 0 ? 17 : 9);
    rows.forEach((row, i) => {
      const [cells, t] = [row.split(","), (-4 * i) / (rows.length - 1)];
      assertHolds(cells.slice(0, 2), t, "1e-14");
      assertHolds(cells.slice(2), D.exp(t), "1e-13");
    });
  },
);

test("the plot has a tube for each state, and boxes in the phase portrait", async () => {
  const file = tempFile("flow.svg");
  const { code } = await ode(CIRCLE, "--to", "2*pi", "--plot", file);
  const svg = readFileSync(file, "utf8");
  assert.strictEqual(code, 0);
  assert.lengthOf(svg.match(/aria-label="area"/g), 2);
  assert.isAbove(svg.match(/<rect /g).length, 20);
});

test.each([
  [7, 400, 0.15],
  [-7, 400, 0.15],
  [900, 50, 2.3],
])("to t = %d, a tube of %d slices holds the solutions between its points", (to, slices, most) => {
  const tube = new Tube(slices);
  compileFlow(CIRCLE).enclose({ to, initial: { x: 1 }, onStep: (step) => tube.add(step) });
  const { x, y } = tube.band(1, { lo: -Infinity, hi: Infinity });
  assert.ok(x[0] <= Math.min(0, to) && x.at(-1) >= Math.max(0, to) && x.length < 3 * slices);
  for (let i = 1; i < x.length; i++) {
    assert.isBelow(y[i].hi - y[i].lo, most);
    for (let share = 0.05; share < 1; share += 0.1) {
      const between = (a, b) => a + share * (b - a);
      const truth = Math.sin(between(x[i - 1], x[i]));
      assert.ok(between(y[i - 1].lo, y[i].lo) <= truth && truth <= between(y[i - 1].hi, y[i].hi));
    }
  }
});

test("refuses a spacing that would never end", async () => {
  const flags = ["--to", "1", "--csv", tempFile("flow.csv"), "--every", "1e-300"];
  const { code, stderr } = await ode(GROWTH, ...flags);
  assert.ok(code === 2 && stderr.includes("--every 1e-300"), stderr);
});

test.each([
  [["--until", "x = 2"], /--approximate/],
  [["--method", "tides"], /"lohner" or/],
  [["--tolerance", "tight"], /--tolerance/],
  [["--set", "x=[2,1]"], /initial value of x/],
  [["--every", "1"], /--csv/],
  [["--centre", "double", "--digits", "30"], /cannot be used/],
])("refuses %j", async (flags, message) => {
  const { code, stderr } = await ode(GROWTH, "--to", "1", ...flags);
  assert.strictEqual(code, 2);
  assert.match(stderr, message);
});
