// The stable and unstable manifolds of the saddle on the attractor of the classical Hénon map.
import { propagateManifold } from "@enclose/dynamics/manifolds";
import { atMost, draw, outline, proved, show, through } from "./report.js";

const henon = "var x\nvar y\nnext x = 1 + y - 1.4*x^2\nnext y = 0.3*x";
// The stable manifold is the unstable manifold of the inverse map.
const inverse = "var x\nvar y\nnext x = y/0.3\nnext y = x - 1 + 1.4*(y/0.3)^2";

const saddle = { guess: { x: 0.63, y: 0.19 }, kind: "unstable" } as const;
const unstable = proved(propagateManifold(henon, { ...saddle, iterates: 10 }));
const region = { x: [-4, 4], y: [-1.2, 1.2] } as const;
const stable = proved(
  propagateManifold(inverse, { ...saddle, iterates: 5, region, maxLength: 0.2 }),
);

const { point } = unstable.local;
console.log(`There is a saddle at x in ${show(point.x)}, y in ${show(point.y)}.`);
for (const [kind, { pieces, error }] of Object.entries({ unstable, stable })) {
  console.log(
    `${pieces.length} Taylor models hold arcs of its ${kind} manifold to within ${atMost(error)}.`,
  );
}

const marks = [
  outline("unstable", unstable.pieces, "x", "y"),
  outline("stable", stable.pieces, "x", "y"),
  through("dots", "saddle", [point]),
];
await draw("henon-manifolds", {
  title: "Invariant manifolds of a saddle of the Hénon map",
  panels: [{ xLabel: "x", yLabel: "y", height: 520, marks }],
});
