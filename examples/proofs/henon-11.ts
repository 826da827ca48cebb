// Every point of period 11 in the classical Hénon map. Wittig, "Rigorous High-Precision Enclosures of
// Fixed Points and Their Invariant Manifolds", finds 155 near the attractor; one more lies off it.
//
// The box that is searched holds all the periodic points of the plane: the largest |x| on a periodic orbit
// has 1.4·x² ≤ 1 + 1.3·|x|, so |x| ≤ 10/7 and |y| ≤ 3/7.
import { readFileSync } from "node:fs";
import { findPeriodicPoints } from "@enclose/dynamics";
import { counted, draw, through } from "./report.js";

const henon = readFileSync(new URL("../maps/henon.model", import.meta.url), "utf8");

const found = Array.from({ length: 11 }, (_, k) => {
  const period = k + 1;
  const roots = counted(findPeriodicPoints(henon, { period }));
  const least = roots.filter((root) => root.leastPeriod === period).length;
  console.log(
    `Iterate ${period} fixes exactly ${roots.length} points; ${least} have least period ${period}.`,
  );
  return roots;
});

const marks = [11, 1].map((period) =>
  through(
    "dots",
    `period ${period}`,
    found[10].filter((root) => root.leastPeriod === period).map(({ box }) => box),
  ),
);
await draw("henon-11", {
  title: "All fixed points of the 11th iterate of the Hénon map",
  panels: [{ xLabel: "x", yLabel: "y", height: 420, marks }],
});
