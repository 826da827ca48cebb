import { exact } from "@enclose/oracle";
import { assert } from "vitest";
import { compileFlow } from "../../src/index.js";

const model = (...lines) => lines.join("\n");

export const LORENZ = model("x' = 10*(y - x)", "y' = x*(28 - z) - y", "z' = x*y - 8/3*z");
export const ROSSLER = model("x' = -(y + z)", "y' = x + 0.2*y", "z' = 0.2 + z*(x - 5.7)");
export const VAN_DER_POL = model("x' = y", "y' = (1 - x^2)*y - x");
export const KEPLER = model("let cube = (x^2 + y^2)^(3/2)", "x'' = -x/cube", "y'' = -y/cube");
export const CIRCLE = model("x' = -y", "y' = x", "x(0) = 1", "y(0) = 0");

/** The periodic Lorenz orbit of Abad, Barrio, Blesa and Rodríguez, "Algorithm 924: TIDES". */
export const ORBIT = {
  initial: {
    x: "-13.763610682134200525014401054361653864100864854092368453537864292120282774726811585",
    y: "-19.578751942451795538838041446009558866114240053427643864979133429542635474614752641",
    z: "27",
  },
  period: "1.5586522107161747275678702092126960705284805489972439358895215783190198756258880854",
};

export const width = ({ lo, hi }) => hi - lo;
export const widest = (entries) => Math.max(...Object.values(entries).flat().map(width));
export const contains = (bounds, value) => exact(value.toString()).within(bounds);
export const enclose = (text, options) => compileFlow(text).enclose(options);

const SETTINGS = [
  {},
  { method: "hermite-obreshkov", jacobian: true },
  { centre: "double-double" },
  { order: 1, step: 2 },
  { order: 4, step: 0.3, method: "hermite-obreshkov" },
  { order: 40, step: 1 },
  { tolerance: 0.9 },
];

/** Checks that no setting takes a flow as far as the time `singular`. */
export function assertStopsBefore(text, options, singular) {
  const flow = compileFlow(text);
  for (const settings of SETTINGS) {
    const result = flow.enclose({ ...options, maxSteps: 300, ...settings });
    assert.strictEqual(result.status, "unverified");
    assert.notProperty(result, "state");
    assert.isBelow(result.reached.t.lo, singular);
  }
}
