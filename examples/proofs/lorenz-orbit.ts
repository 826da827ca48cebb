// The shortest periodic orbit of the Lorenz system, which Abad, Barrio, Blesa and Rodríguez use in
// "TIDES, a Taylor Series Integrator for Differential EquationS".
import { provePeriodicOrbit } from "@enclose/dynamics";
import { compileFlow } from "@enclose/ode";
import { boxes, draw, proved, show, showMultiplier, through } from "./report.js";

const lorenz = `
x' = 10*(y - x)
y' = 28*x - y - x*z
z' = x*y - 8/3*z`;

const options = {
  section: "z = 27",
  direction: "up",
  iterates: 2,
  guess: { x: -13.8, y: -19.6 },
} as const;
const { state, period, multipliers, stability } = proved(provePeriodicOrbit(lorenz, options));
console.log(`A periodic orbit, a ${stability}, crosses z = 27 at`);
console.log(`  x in ${show(state.x)}\n  y in ${show(state.y)}`);
console.log(`Its period is in ${show(period)}.`);
console.log(
  `Its multipliers are in ${showMultiplier(multipliers[0], 10)} and ${showMultiplier(multipliers[1], 2)}.`,
);

const tubes: (typeof state)[] = [];
const onStep = ({ tube }: { tube: typeof state }) => tubes.push(tube);
proved(compileFlow(lorenz).enclose({ initial: state, to: period.hi, step: 0.002, onStep }));
const marks = [
  boxes("the orbit", tubes, "x", "z"),
  through("dots", "proved point", [{ x: state.x, y: state.z }]),
];
await draw("lorenz-orbit", {
  title: "Boxes that hold a periodic orbit of the Lorenz system",
  panels: [{ xLabel: "x", yLabel: "z", height: 520, marks }],
});
