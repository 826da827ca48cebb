// An attracting orbit of period 15 in a Hénon map: Theorems 4.7 to 4.10 of Wittig, "Rigorous
// High-Precision Enclosures of Fixed Points and Their Invariant Manifolds".
import { provePeriodicPoint } from "@enclose/dynamics";
import { proveSelfMap } from "@enclose/dynamics/self-map";
import { draw, proved, showMultiplier, through } from "./report.js";

const henon = `
var x, y
next x = 1 + y - 1.422*x^2
next y = 0.3*x`;
const near = { period: 15, guess: { x: 1.1957, y: 0.0505 } };

for (const radius of ["1e-4", "1e-5", "1e-60"]) {
  const result = proveSelfMap(henon, { ...near, radius });
  const verdict =
    result.status === "verified"
      ? `mapped into itself; unique: ${result.unique}; attracting: ${result.attracting}`
      : `not proved; the image reaches about ${result.overreach?.toFixed(3)} times as far`;
  console.log(`Half-width ${radius}: ${verdict}.`);
}

const point = proved(provePeriodicPoint(henon, { ...near, digits: 70 }));
console.log(`The point has least period ${point.leastPeriod}, and lies between`);
for (const [name, { lo, hi }] of Object.entries(point.precise ?? {})) {
  console.log(`  ${name} = ${lo}\n      ${hi}`);
}
console.log(
  `Its multipliers are in ${point.multipliers.map((x) => showMultiplier(x, 6)).join(" and ")}.`,
);

const marks = [through("dots", "period 15", point.orbit)];
await draw("henon-15", {
  title: "An attracting orbit of the Hénon map with a = 1.422",
  panels: [{ xLabel: "x", yLabel: "y", height: 420, marks }],
});
