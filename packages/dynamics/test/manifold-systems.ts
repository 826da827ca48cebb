import { propagateManifold } from "@enclose/dynamics/manifolds";
import { exact, exactSum } from "@enclose/oracle";
import { expect } from "vitest";

export const LORENZ = "x' = 10*(y - x)\ny' = 28*x - y - x*z\nz' = x*y - 8/3*z";
export const PENDULUM = "param g = 1\nx' = y\ny' = g*sin(x)";
export const ORIGIN = { x: 0, y: 0, z: 0 };
/** Wittig's eigenvectors are (1, A, 0), (1, B, 0) and (0, 0, 1). Ours are those over A and B. */
export const A = 1 + (-11 + Math.sqrt(1201)) / 20;
export const B = 1 + (-11 - Math.sqrt(1201)) / 20;

/** The exact value of a polynomial, whose monomials run 1, x, y, x², xy, y², …. */
export function valueAt({ variables, order, coefficients }, [s, t]) {
  const terms = [];
  for (let degree = 0, m = 0; degree <= order; degree++) {
    for (let j = 0; j <= (variables === 1 ? 0 : degree); j++, m++) {
      if (coefficients[m] === 0) continue;
      const term = exact(coefficients[m]).mul(exact(s).pow(degree - j));
      terms.push(j === 0 ? term : term.mul(exact(t).pow(j)));
    }
  }
  return exactSum(terms);
}

/** The same in doubles. */
export function near({ variables, order, coefficients }, [s, t]) {
  let sum = 0;
  for (let degree = 0, m = 0; degree <= order; degree++) {
    for (let j = 0; j <= (variables === 1 ? 0 : degree); j++) {
      sum += coefficients[m++] * s ** (degree - j) * (j === 0 ? 1 : t ** j);
    }
  }
  return sum;
}

export const centreOf = ({ models }, at) => Object.values(models).map((x) => near(x, at));

// Systems built around a known manifold z = h, with e = z − h. `gap` is e, exactly.
const curve = "let e = z - x^2/(8 - x)";
const curveGap = ([x, z]) => z.sub(x.pow(2).div(exact(8).sub(x)));
const surface = "let e = z - x*y/(8 - x)";
const surfaceGap = ([x, y, z]) => z.sub(x.mul(y).div(exact(8).sub(x)));

const curveFlow = (X, E) => `${curve}\nlet X = ${X}\nx' = X\nz' = ${E} + X*(16*x - x^2)/(8 - x)^2`;
const curveMap = (X, E) =>
  `var x\nvar z\n${curve}\nlet X = ${X}\nnext x = X\nnext z = ${E} + X^2/(8 - X)`;
const surfaceFlow = (X, Y, E) =>
  `${surface}\nlet X = ${X}\nlet Y = ${Y}\nx' = X\ny' = Y\nz' = ${E} + X*8*y/(8 - x)^2 + Y*x/(8 - x)`;
const surfaceMap = (X, Y, E) =>
  `var x\nvar y\nvar z\n${surface}\nlet X = ${X}\nlet Y = ${Y}\nnext x = X\nnext y = Y\nnext z = ${E} + X*Y/(8 - X)`;

const planar = (model, kind) => ({
  model,
  kind,
  guess: { x: 0.01, z: 0 },
  gap: curveGap,
  domain: "box",
});
const spatial = (model, kind, domain) => ({ model, kind, guess: ORIGIN, gap: surfaceGap, domain });

export const KNOWN = {
  "an unstable curve of a flow": planar(curveFlow("x + e", "-2*e"), "unstable"),
  "a stable curve of a flow": planar(curveFlow("-x + e", "3*e"), "stable"),
  "an unstable curve of a map": planar(curveMap("2*x + e", "e/2"), "unstable"),
  "a flipping unstable curve": planar(curveMap("-2*x + e", "e/2"), "unstable"),
  "a stable curve of a map": planar(curveMap("x/2 + e/4", "-3*e"), "stable"),
  "a stable surface of a flow": spatial(surfaceFlow("-2*x + e", "-y", "3*e"), "stable", "box"),
  "a spiral surface of a flow": spatial(
    surfaceFlow("x/2 - y", "x + y/2 + e", "-3*e"),
    "unstable",
    "ball",
  ),
  "a spiral surface of a map": spatial(surfaceMap("x - y", "x + y + e", "e/4"), "unstable", "ball"),
  "a stable surface of a map": spatial(surfaceMap("x/4 + e", "y/2", "3*e"), "stable", "ball"),
};

/** Whether the box that the models give at a point has corners on both sides of the known manifold. */
export function meets(models, at, gap) {
  const sides = Object.values(models).map((x) => {
    const centre = valueAt(x, at);
    return [centre.sub(x.remainder), centre.add(x.remainder)];
  });
  const signs = Array.from({ length: 2 ** sides.length }, (_, corner) =>
    gap(sides.map((ends, i) => ends[(corner >> i) & 1])).sign(),
  );
  return Math.min(...signs) <= 0 && Math.max(...signs) >= 0;
}

/** Grows a known manifold from a thick tube, and checks a few of the pieces. */
export function expectPiecesHold(name, end) {
  const { model, kind, guess, gap } = KNOWN[name];
  const options = { kind, guess, ...end, order: 2, scales: 0.5, modelOrder: 6, tolerance: 1e-2 };
  const { pieces, error } = propagateManifold(model, options);
  expect(error).toBeLessThan(0.2);
  const some = pieces.filter((_, k) => k % Math.ceil(pieces.length / 3) === 0);
  for (const { models } of [...some, pieces.at(-1)]) {
    for (const at of [
      [-1, -1],
      [1, 1],
    ])
      expect(meets(models, at, gap)).toBe(true);
  }
}

export const ENDS = [[-1], [-0.5], [0], [0.75], [1]];
const CIRCLE = [
  [0.875, 0.46875],
  [-0.875, 0.46875],
  [0.46875, -0.875],
  [0, 0],
  [-1, 0],
  [0, 1],
];
const CORNERS = [
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];

/** The side of the known manifold on which the point with coordinates (u, graph(u) + offset) lies. */
function sideAt({ axes, scales, graph }, u, offset, gap) {
  const z = [...u.map((x, j) => exact(x).mul(scales[j])), valueAt(graph[0], u).add(offset)];
  return gap(axes.map((_, i) => exactSum(z.map((x, j) => x.mul(axes[j][i]))))).sign();
}

export const samplesOf = ({ guess, domain }) =>
  "y" in guess ? [...CIRCLE, ...(domain === "box" ? CORNERS : [])] : ENDS;

/** Whether the known manifold passes through a tube of this thickness, at each sample. */
export const tubeHolds = (known, local, thickness) =>
  samplesOf(known).every(
    (u) => sideAt(local, u, thickness, known.gap) !== sideAt(local, u, -thickness, known.gap),
  );
