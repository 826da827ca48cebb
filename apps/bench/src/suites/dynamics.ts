// The theorems of examples/proofs, against their published times. Each call parses and compiles its model.
import {
  findPeriodicPoints,
  proveCones,
  proveCovering,
  provePeriodicOrbit,
  provePeriodicPoint,
  proveTrapping,
} from "@enclose/dynamics";
import { proveSelfMap } from "@enclose/dynamics/self-map";
import { type Suite, time } from "../harness.js";

const henon = (a: string): string => `
var x in [-1.5, 1.5]
var y in [-0.45, 0.45]
next x = 1 + y - ${a}*x^2
next y = 0.3*x`;
const ROSSLER = "x' = -y - z\ny' = x + 0.2*y\nz' = 0.2 + z*(x - 5.7)";
const LORENZ = "x' = 10*(y - x)\ny' = 28*x - y - x*z\nz' = x*y - 8/3*z";
const WITTIG = "COSY, as published by Wittig";
const SECOND = 1e9;

function rosslerTheorem(): boolean {
  const P = { section: "x = 0", direction: "up", integrator: { tolerance: 1e-7 } } as const;
  const [region, ...from] = ["[-10.7, -2.3]", "[-8.4, -7.6]", "[-5.7, -4.6]"].map((y) => ({
    y,
    z: "[0.028, 0.034]",
  }));
  return [
    proveTrapping(ROSSLER, { ...P, region }),
    proveCovering(ROSSLER, { ...P, iterates: 2, from, exit: ["y"] }),
    proveCones(ROSSLER, { ...P, iterates: 2, from, form: [1, -1000] }),
  ].every(({ status }) => status === "verified");
}

export const suite: Suite = (run) => {
  /** `most` is the goal, and `theirs` the peer's time, both in seconds. */
  const row = (
    name: string,
    work: () => boolean,
    peer: string,
    theirs: number,
    most?: number,
  ): void => {
    const ours = time(work, { check: (proved) => proved, samples: 1 });
    run.report({
      name,
      unit: "ns",
      ours,
      peer,
      theirs: theirs * SECOND,
      goal: most && most / theirs,
    });
  };
  const sink = { period: 15, guess: { x: 1.1957, y: 0.0505 } };
  for (const radius of ["1e-5", "1e-60"]) {
    const attracts = (): boolean => {
      const found = proveSelfMap(henon("1.422"), { ...sink, radius });
      return found.status === "verified" && found.attracting;
    };
    row(`Hénon period 15, self-map at ${radius}`, attracts, WITTIG, 1);
  }
  const precise = (): boolean =>
    provePeriodicPoint(henon("1.422"), { ...sink, digits: 70 }).status === "verified";
  row("Hénon period 15 to 1e-70", precise, WITTIG, 130 * 60, 10);
  const eleven = (): boolean => {
    const { status, roots } = findPeriodicPoints(henon("1.4"), { period: 11 });
    return status === "verified" && roots.filter(({ unique }) => unique).length === 156;
  };
  row("Hénon period 11, all 156 points", eleven, WITTIG, 54, 5);
  row("Rössler: trapping, covering and cones", rosslerTheorem, "the goal", 10, 10);
  const lorenz = (): boolean => {
    const options = {
      section: "z = 27",
      direction: "up",
      iterates: 2,
      guess: { x: -13.8, y: -19.6 },
    } as const;
    const found = provePeriodicOrbit(LORENZ, options);
    return found.status === "verified" && found.period.hi - found.period.lo < 1e-14;
  };
  row("Lorenz orbit, period to 1e-14", lorenz, "one second", 1);
};
