// Tables 5.1 to 5.3 of Wittig, "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds".
import { propagateManifold, proveManifold } from "@enclose/dynamics/manifolds";
import { compileFlow } from "@enclose/ode";
import { expect, test } from "vitest";
import { A, B, centreOf, LORENZ, ORIGIN, valueAt } from "../manifold-systems.js";

const common = { guess: ORIGIN, order: 21, half: "positive" };
const flow = compileFlow(LORENZ);

test.each([
  [1, [5e-14, 1e-13, 1e-12, 1e-9, 1e-7]],
  [0.5, [1e-14, 5e-14, 1e-13, 5e-11, 5e-8]],
  [0.2, [5e-15, 1e-14, 5e-14, 1e-11, 6e-9]],
])("the stable surface at the scale %d is within ten times the table", (scale, published) => {
  [1, 5, 10, 15, 20].forEach((height, k) => {
    const local = proveManifold(LORENZ, {
      guess: ORIGIN,
      order: 21,
      kind: "stable",
      scales: [scale * B, height],
    });
    expect(local.domain).toBe("box");
    expect(local.thickness / A).toBeLessThan(10 * published[k]);
  });
});

function lengthOf(piece) {
  const points = Array.from({ length: 33 }, (_, k) => centreOf(piece, [k / 16 - 1]));
  return points
    .slice(1)
    .reduce((sum, point, k) => sum + Math.hypot(...point.map((x, i) => x - points[k][i])), 0);
}

function areaOf(piece) {
  let area = 0;
  for (let k = 0; k < 16; k++) {
    const [s, t] = [(k % 4) / 2 - 1, (k >> 2) / 2 - 1];
    const [p, q, r, w] = [
      [s, t],
      [s + 0.5, t + 0.5],
      [s + 0.5, t],
      [s, t + 0.5],
    ].map((at) => centreOf(piece, at));
    const [a, b] = [q.map((x, i) => x - p[i]), w.map((x, i) => x - r[i])];
    area += Math.hypot(...a.map((x, i) => x * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i])) / 2;
  }
  return area;
}

test.each([
  [1, 126, 2e-11],
  [2, 144, 3e-11],
  [3, 166, 5e-11],
  [4, 189, 1e-10],
  [5, 214, 2e-10],
  [10, 390, 2e-9],
  [15, 710, 7e-8],
  [20, 1156, 5e-5],
])("the unstable branch to t = %d", (to, length, published) => {
  const { pieces, error } = propagateManifold(LORENZ, {
    ...common,
    kind: "unstable",
    scales: A,
    to,
  });
  expect(error).toBeLessThan(10 * published);
  expect(Math.abs(pieces.reduce((sum, piece) => sum + lengthOf(piece), 0) - length)).toBeLessThan(
    1,
  );
  const initial = { x: "1.0004111482478934", y: "2.1822449355142049", z: "0.083012416255111704" };
  const { state } = flow.approximate({ initial, to, digits: 30 });
  for (const [name, model] of Object.entries(pieces.at(-1).models)) {
    expect(valueAt(model, [1]).sub(state[name]).abs().atMost(model.remainder)).toBe(true);
  }
});

test("half the stable surface to t = 0.2", () => {
  const region = { x: [-50, 50], y: [-50, 50], z: [-20, 90] };
  const options = { ...common, kind: "stable", scales: [0.2 * B, 20], to: "0.2", region };
  const { pieces, error, dropped } = propagateManifold(LORENZ, options);
  expect(error).toBeLessThan(10 * 3.7e-7);
  // The published area is 2360. It depends on how much is kept beyond the region's walls.
  const area = pieces.reduce((sum, piece) => sum + areaOf(piece), 0);
  expect(Math.abs(area / 2360 - 1)).toBeLessThan(0.1);
  expect(dropped).toBeGreaterThan(0);
  for (const piece of pieces) {
    // A point off the stable manifold by d is about d·exp(11.8·t) from the z-axis after a time t.
    const [x, y, z] = centreOf(piece, [0.5, 1]);
    const { state } = flow.approximate({ initial: { x, y, z }, to: piece.span[1] + 1 });
    expect(Math.hypot(state.x, state.y)).toBeLessThan(1e-3);
  }
});
