// A normal form predicts islands of period 5, and the global search proves their points.
//
// The map is a STAND-IN: one rotation and one sextupole kick. It has the linear tune of the Tevatron map
// in Wittig's "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds", which is
// not printed there, and nothing else in common with it.
import { findPeriodicPoints } from "@enclose/dynamics";
import { tuneShift } from "@enclose/dynamics/normal-form";
import { counted, draw, proved, through } from "./report.js";

const standIn = `
const turn = 2*pi*0.5915
var x, y in [-0.9, 0.9]
let kicked = y + x^2
next x = x*cos(turn) + kicked*sin(turn)
next y = kicked*cos(turn) - x*sin(turn)`;

const { tune } = proved(tuneShift(standIn, { guess: { x: 0, y: 0 }, order: 3 }));
const radius = Math.sqrt((3 / 5 - tune[0]) / tune[1]);
console.log(
  `Stand-in map, not proved: the tune is about ${tune[0].toFixed(4)} + ${tune[1].toFixed(4)} r²,`,
);
console.log(`which is 3/5 at r = ${radius.toFixed(2)}.`);

const roots = counted(findPeriodicPoints(standIn, { period: 5 }));
const islands = roots.filter(({ leastPeriod }) => leastPeriod === 5);
const saddles = islands.filter(({ stability }) => stability === "saddle");
console.log(
  `Proved: iterate 5 fixes ${roots.length} points in [-0.9, 0.9]²; ${islands.length} have period 5, ${saddles.length} of them saddles.`,
);

const angles = Array.from({ length: 181 }, (_, k) => (k * Math.PI) / 90);
const marks = [
  through(
    "line",
    "predicted r",
    angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]),
  ),
  through(
    "dots",
    "saddles",
    saddles.map(({ box }) => box),
  ),
  through(
    "dots",
    "other points",
    roots.filter((root) => !saddles.includes(root)).map(({ box }) => box),
  ),
];
await draw("tune-shift", {
  title: "Points of period 5 in a stand-in accelerator map",
  panels: [{ xLabel: "x", yLabel: "y", height: 660, marks }],
});
