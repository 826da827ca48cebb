// Chaos in the Rössler system: Theorem 4 of Walawska and Wilczak, "An implicit algorithm for validated
// enclosures of the solutions to variational equations for ODEs".
import { proveCones, proveCovering, proveTrapping } from "@enclose/dynamics";
import { textToInterval } from "@enclose/interval-nearest";
import { boxes, draw, proved } from "./report.js";

const rossler = `
x' = -y - z
y' = x + 0.2*y
z' = 0.2 + z*(x - 5.7)`;

// Slices are wide, so a loose tolerance costs nothing in tightness.
const P = { section: "x = 0", direction: "up", integrator: { tolerance: 1e-7 } } as const;
const z = "[0.028, 0.034]";
const B = { y: "[-10.7, -2.3]", z };
const M = { y: "[-8.4, -7.6]", z };
const N = { y: "[-5.7, -4.6]", z };

const trap = proved(proveTrapping(rossler, { ...P, region: B }));
console.log(
  `The return map P sends B into its interior (${trap.slices.length} slices): there is an attractor.`,
);

const cover = proved(proveCovering(rossler, { ...P, iterates: 2, from: [M, N], exit: ["y"] }));
console.log(
  `Under P², M and N each cover both (${cover.slices.length} slices): for any order of visits, some orbit follows it.`,
);

const cones = proved(proveCones(rossler, { ...P, iterates: 2, from: [M, N], form: [1, -1000] }));
console.log(
  `The cone condition holds (${cones.slices.length} slices): those orbits form a uniformly hyperbolic set.`,
);

const outline = (label: string, set: { y: string }) =>
  boxes(label, [{ y: textToInterval(set.y), z: textToInterval(z) }], "y", "z");
const images = (label: string, slices: typeof trap.slices) =>
  boxes(
    label,
    slices.map(({ image }) => image),
    "y",
    "z",
  );
const axes = { xLabel: "y", yLabel: "z", height: 320 };
await draw("rossler", {
  title: "The Rössler system on the section x = 0: a trapping region and a horseshoe",
  panels: [
    { ...axes, marks: [outline("B", B), images("P(B)", trap.slices)] },
    {
      ...axes,
      marks: [
        outline("M and N", M),
        outline("M and N", N),
        images(
          "P²(M), P²(N)",
          cover.slices.filter(({ face }) => !face),
        ),
        images(
          "P²(exit edges)",
          cover.slices.filter(({ face }) => face),
        ),
      ],
    },
  ],
});
