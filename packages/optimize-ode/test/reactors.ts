import { expect, test } from "vitest";
import { optimizeControl } from "../src/index.js";
import { controlExample, meetsPrinted, rungeKutta } from "./problems.js";

const semibatch = {
  start: [2, 0.5, 0.7],
  horizon: 20,
  field: (u) => (x) => {
    const r = 0.0482 * x[0] * x[1];
    return [-r - (u / x[2]) * x[0], -r + (u / x[2]) * (2 - x[1]), u];
  },
  objective: (x) => x[0] * x[2] - 1.4,
  constraint: (x) => x[1] - 0.63,
};
const rates = (x, u) => [
  4 * Math.exp((-6000 * u) / 8.3145) * x[0] * x[1],
  800 * Math.exp((-20000 * u) / 8.3145) * x[2],
];
export const REACTORS = {
  semibatch,
  "semibatch-volume": { ...semibatch, constraint: (x) => Math.max(x[1] - 0.63, x[2] - 1.1) },
  "heat-release": {
    start: [10, 0, 0, 1],
    horizon: 0.5,
    field: (u) => (x) => {
      const [[r, s], d] = [rates(x, u), 0.35 / x[3]];
      return [-r - d * x[0], -r + d * (20 - x[1]), r - s - d * x[2], 0.35];
    },
    objective: (x) => -x[2],
    constraint: (x, u) => (30 * rates(x, u)[0] + 10 * rates(x, u)[1]) * x[3] - 150,
  },
};

/** The objective and the largest constraint value, on a fine grid. */
export function simulate({ start, horizon, field, objective, constraint }, controls, steps = 2000) {
  let [x, worst] = [start, -Infinity];
  for (const u of controls) {
    x = rungeKutta(field(u), x, horizon / controls.length, steps, (y) => {
      worst = Math.max(worst, constraint(y, u));
    });
  }
  return { value: objective(x), worst };
}

/** The published reactors with these numbers of pieces, against local optima on a fine grid. */
export function testReactors(pieces) {
  test.each(
    Object.entries({
      semibatch: ["584487", "607880", "609390", "610627", "611299", "611319", "611821"].map(
        (digits) => `-0.${digits}`,
      ),
      "semibatch-volume": [
        "543802",
        "583556",
        "592863",
        "594358",
        "594629",
        "595411",
        "596408",
      ].map((digits) => `-0.${digits}`),
      "heat-release": ["-1.357742", "-1.375446", "-1.385988"],
    })
      .flatMap(([name, values]) => values.map((value, i) => [name, i + 1, value]))
      .filter(([, p]) => pieces.includes(p)),
  )("Zhao and Stadtherr's %s with %d pieces", (name, p, reference) => {
    const result = optimizeControl(controlExample(name, p), { tolerance: 5e-5 });
    expect(result).toMatchObject({ status: "verified", feasible: true });
    expect(meetsPrinted(result.minimum, reference)).toBe(true);
    expect(result.minimum.hi - result.minimum.lo).toBeLessThan(1e-4);
    expect(result.gap).toBeLessThan(1e-4);
    expect(result.boxes).toBeLessThan(60);
    const controls = Object.values(result.point).map(({ lo }) => lo);
    const { value, worst } = simulate(REACTORS[name], controls);
    expect(worst).toBeLessThan(1e-11);
    expect(value).toBeCloseTo(result.minimum.hi, 9);
  });
}
