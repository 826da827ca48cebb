// The stable and unstable manifolds of the origin in the Lorenz system, as in Wittig, "Rigorous
// High-Precision Enclosures of Fixed Points and Their Invariant Manifolds", section 5.3.5.
import { propagateManifold } from "@enclose/dynamics/manifolds";
import { atMost, draw, outline, proved } from "./report.js";

const lorenz = `
x' = 10*(y - x)
y' = 28*x - y - x*z
z' = x*y - 8/3*z`;

// The symmetry (x, y, z) → (−x, −y, z) gives the other half of each manifold.
const origin = { guess: { x: 0, y: 0, z: 0 }, order: 21, half: "positive" } as const;
// Wittig's eigenvectors have x = 1, and ours have y = 1.
const [a, b] = [1, -1].map((sign) => (9 + sign * Math.sqrt(1201)) / 20);

const curve = proved(propagateManifold(lorenz, { ...origin, kind: "unstable", scales: a, to: 20 }));
console.log(
  `Near the origin, the unstable manifold is within ${atMost(curve.local.error)} of a polynomial curve.`,
);
console.log(
  `Up to t = 20, ${curve.pieces.length} Taylor models hold one branch to within ${atMost(curve.error)}.`,
);

const region = { x: [-50, 50], y: [-50, 50], z: [-20, 90] } as const;
const surface = proved(
  propagateManifold(lorenz, {
    ...origin,
    kind: "stable",
    scales: [0.2 * b, 20],
    to: "0.2",
    region,
  }),
);
console.log(
  `A narrow strip of the stable manifold, out to |z| = 20, is within ${atMost(surface.local.error)} of a polynomial surface.`,
);
console.log(
  `Back to t = -0.2, ${surface.pieces.length} Taylor models hold the orbits from half its rim to within ${atMost(surface.error)},`,
);
console.log("until they leave [-50, 50] × [-50, 50] × [-20, 90].");

const panel = (grown: typeof curve, label: string, x: string, y: string) => ({
  xLabel: x,
  yLabel: y,
  height: 420,
  marks: [outline(label, grown.pieces, x, y), outline("local part", [grown.local], x, y)],
});
await draw("lorenz-manifolds", {
  title: "Invariant manifolds of the origin in the Lorenz system",
  panels: [panel(curve, "unstable", "x", "z"), panel(surface, "stable", "x", "z")],
});
