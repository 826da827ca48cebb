// Random fields and methods, and the check that reference trajectories lie in their enclosures.
import fc from "fast-check";
import { assert } from "vitest";
import { compileFlow } from "../../src/index.js";
import { derivative, fixed, fraction, holds, textOf, trajectory } from "./reference.js";

const decimal = (limit) => fc.integer({ min: -limit, max: limit }).map((n) => String(n / 100));

function tree(names, depth, transcendental) {
  const leaf = fc.constantFrom(...names);
  if (depth === 0) return leaf;
  const inner = tree(names, depth - 1, transcendental);
  const positive = inner.map((x) => ["+", "1.5", ["*", x, x]]);
  const polynomial = [
    fc.tuple(fc.constantFrom("+", "-", "*", "*"), inner, inner),
    fc.tuple(fc.constantFrom("+", "*"), decimal(150), inner),
  ];
  if (!transcendental) return fc.oneof(...polynomial);
  return fc.oneof(
    ...polynomial,
    fc.tuple(fc.constantFrom("sin", "cos", "exp", "atan", "tanh"), inner),
    fc.tuple(fc.constantFrom("log", "sqrt"), positive),
    fc.tuple(fc.constant("/"), inner, positive),
  );
}

const method = fc.constantFrom("lohner", "hermite-obreshkov");

/** Low orders and long steps, at which the remainder is nearly all of an enclosure's width. */
export const crude = fc.oneof(
  fc.record({
    method,
    order: fc.integer({ min: 2, max: 7 }),
    step: fc.constantFrom(0.05, 0.125, 0.5),
  }),
  fc.record({
    method: fc.constant("lohner"),
    order: fc.constant(1),
    step: fc.constantFrom(0.01, 0.125),
  }),
  fc.record({ method, order: fc.integer({ min: 3, max: 9 }), tolerance: fc.constant(1e-4) }),
);

/** Full accuracy, at which rounding is. */
export const fine = fc.oneof(
  fc.record({ method }),
  fc.record({ method, centre: fc.constant("double-double") }),
  fc.record({ method, order: fc.constant(30), step: fc.constant(0.03125) }),
);

export const manyDigits = fc.record({ method, digits: fc.constantFrom(20, 45) });

export function randomFlow(settings, transcendental) {
  return fc.constantFrom(["x"], ["x", "y"], ["x", "y"], ["x", "y", "z"]).chain((states) => {
    const each = (arbitrary, names = states) =>
      fc.record(Object.fromEntries(names.map((name) => [name, arbitrary])), {
        noNullPrototype: true,
      });
    const inputs = [...states, "p"];
    return fc.record({
      field: each(tree([...states, ...states, "p", "q", "t"], 2, transcendental)),
      middle: each(fc.integer({ min: -100, max: 100 }), inputs),
      radius: fc.constantFrom(0, 0, 1e-9, 1e-3, 0.05),
      // Corners come first, since it is there that a narrow enclosure fails.
      place: each(fc.constantFrom(-1, 1, -1, 1, 0.25), inputs),
      from: fc.constantFrom("0", "0.3"),
      to: fc.constantFrom("0.4", "0.5", "-0.1"),
      jacobian: fc.boolean(),
      settings,
    });
  });
}

/** A case's flow, its options, and a start within its initial set. */
function setUp({ field, middle, radius, place, from, jacobian, settings }) {
  const states = Object.keys(field);
  const lines = states.map((name) => `${name}' = ${textOf(field[name])}`);
  const flow = compileFlow(["param p = 0", "param q = 0.7", ...lines].join("\n"));
  const range = (name) => ({ lo: middle[name] / 100 - radius, hi: middle[name] / 100 + radius });
  const options = {
    ...{ from, jacobian, maxSteps: 200, ...settings },
    initial: Object.fromEntries(states.map((name) => [name, range(name)])),
    parameters: { p: range("p") },
  };
  const start = { t: fixed(from), q: fixed("0.7") };
  for (const name of Object.keys(middle))
    start[name] = fixed(middle[name] / 100 + place[name] * radius);
  return { states, flow, options, start };
}

/** Checks one case, and tells whether it was verified to its end. */
function checkFlow(each) {
  const { field, middle, to, jacobian, settings } = each;
  const { states, flow, options, start } = setUp(each);
  const steps = [];
  const result = flow.enclose({ ...options, to, onStep: (step) => steps.push(step) });
  if (result.status !== "verified") return false;

  const end = trajectory(field, start, fixed(to));
  for (const name of states) {
    assert.ok(holds(result.state[name], end[name]), name);
    if (result.precise) assert.ok(holds(result.precise.state[name], end[name]), `precise ${name}`);
  }
  if (settings.jacobian ?? jacobian) {
    const column = Math.abs(middle.p) % states.length;
    const slopes = derivative(field, start, fixed(to), states[column], end);
    const matrix = result.precise?.jacobian ?? result.jacobian;
    states.forEach((name, i) => {
      assert.ok(holds(matrix[i][column], slopes[name], "1e-26"), `derivative of ${name}`);
    });
  }
  assert.ok(steps.every(({ tube }) => tube.x.hi < Infinity));
  const [{ span, tube, at }] = steps;
  const time = 0.3 * span.lo + 0.7 * span.hi;
  const during = trajectory(field, start, fixed(time));
  for (const name of states) {
    assert.ok(
      holds(tube[name], during[name]) && holds(at(time)[name], during[name]),
      `tube ${name}`,
    );
  }
  return true;
}

/**
 * Lays a slanted section through the end of a trajectory. If the crossings are proved up to that time,
 * this one must be among them. Tells whether they were.
 */
function checkCrossing(each) {
  const { field, from, to, jacobian } = each;
  const { states, flow, options, start } = setUp(each);
  if (flow.enclose({ ...options, to }).status !== "verified") return false;
  const end = trajectory(field, start, fixed(to));
  const normal = [1, -2, 3].slice(0, states.length);
  const level = (x) => states.reduce((sum, name, i) => sum + BigInt(normal[i]) * x[name], 0n);
  const { num, den } = fraction(level(end));
  const backward = +to < +from;
  const { crossings, startsOnSection, reason } = flow.poincareMap({
    ...{ ...options, backward, iterates: 9, within: Math.abs(to - from) + 0.01 },
    section: { normal, offset: `${num}/${den}` },
  });
  const crossing = crossings.find(({ t }) => holds(t, fixed(to)));
  if (!crossing) {
    assert.ok(startsOnSection || reason !== "no-crossing", "a crossing was missed");
    return false;
  }
  for (const name of states) assert.ok(holds(crossing.state[name], end[name]), name);
  if (!jacobian) return true;
  // A moved start arrives later by its change of level, over the rate at which the level changes.
  const moved = derivative(field, start, fixed(to), "x", end);
  const later = trajectory(field, end, fixed(to) + (fixed(1) >> 100n));
  const velocity = Object.fromEntries(states.map((x) => [x, (later[x] - end[x]) << 100n]));
  states.forEach((name, i) => {
    const slope = moved[name] - (velocity[name] * level(moved)) / level(velocity);
    assert.ok(holds(crossing.jacobian[i][0], slope, "1e-20"), `derivative of ${name}`);
  });
  return true;
}

/** Runs a check, and makes sure that it did not pass by proving nothing. */
const checkMany = (check, share) => (settings, transcendental, numRuns) => {
  let verified = 0;
  const property = fc.property(randomFlow(settings, transcendental), (each) => {
    if (check(each)) verified++;
  });
  fc.assert(property, { numRuns, endOnFailure: true });
  assert.isAbove(verified, share * numRuns);
};

export const checkRandomFlows = checkMany(checkFlow, 0.75);
export const checkRandomCrossings = checkMany(checkCrossing, 0.4);
