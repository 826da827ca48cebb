// The libraries behind the commands treat options alike.
import { findPeriodicPoints } from "@enclose/dynamics";
import { parseFormula } from "@enclose/expression";
import { compileFlow } from "@enclose/ode";
import { findRoots, minimize } from "@enclose/optimize";
import { fit } from "@enclose/optimize-ode";
import { encloseRange } from "@enclose/taylor-models";
import { solve } from "@enclose/verified-linear";
import { describe, expect, test } from "vitest";
import { enclose, tempFile } from "./run.js";

const DECAY = "x' = -x; x(0) = 1; horizon 100";
const DATA = { times: [1], values: { x: [0.5] } };
const CALLS = {
  solve: (options) => solve([[3]], [1], options),
  enclose: (options) => compileFlow(DECAY).enclose(options),
  findRoots: (options) => findRoots("var x in [-2, 2]; x^2 = 2", options),
  minimize: (options) => minimize("var x in [0, 7]; minimize sin(x) + x/9", options),
  fit: (options) => fit("param k in [0, 3]; x' = -k*x; x(0) = 1", DATA, options),
  findPeriodicPoints: (options) => findPeriodicPoints("var x in [-1, 2]; next x = x^2", options),
  encloseRange: (options) => encloseRange(parseFormula("x*sin(x) - x"), { x: "[0,10]" }, options),
};

describe.each(Object.keys(CALLS))("%s", (name) => {
  test("refuses a misspelt option, and null", () => {
    expect(() => CALLS[name]({ tolerence: 1e-9 })).toThrow(/^"tolerence" is not an option/);
    expect(() => CALLS[name](null)).toThrow("the options must be an object, not null");
  });

  test("stops at an aborted signal", () => {
    const result = CALLS[name]({ signal: AbortSignal.abort() });
    expect(result).toMatchObject({ status: "unverified", reason: "stopped" });
  });
});

test("a plot that cannot be written is refused before the model is read", async () => {
  const plot = `${tempFile("missing")}/plot.svg`;
  const { code, stderr } = await enclose("roots", tempFile("missing.model"), "--plot", plot);
  expect([code, stderr]).toEqual([2, `error: ${plot}: there is no such file or folder\n`]);
});

test.each([[[]], [["--approximate"]]])(
  "a missing initial value names its file %j",
  async (flags) => {
    const model = tempFile("decay.model", "x' = -x");
    const { code, stderr } = await enclose("ode", model, "--to", "1", ...flags);
    expect(code).toBe(2);
    expect(stderr).toContain(model);
    expect(stderr).toMatch(/x has no (finite )?initial value/);
  },
);
