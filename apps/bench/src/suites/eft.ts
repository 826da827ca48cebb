import { addUp, divUp, mulUp } from "@enclose/eft";
import { exact, type Fraction, seededRandom } from "@enclose/oracle";
import { type Suite, time } from "../harness.js";

export const suite: Suite = (run) => {
  const random = seededRandom(1);
  const n = 4096;
  const x = Float64Array.from({ length: n }, random);
  const y = Float64Array.from({ length: n }, random);
  const out = new Float64Array(n);
  const measure = (name: string, truth: (a: Fraction, b: number) => Fraction, work: () => void) => {
    const check = (): boolean => out.every((value, i) => value === truth(exact(x[i]), y[i]).up());
    const ours = time(work, { per: n, check });
    run.report({ name, unit: "ns", ours, peer: "plain loop", theirs: run.yardstick });
  };
  // A loop each, so that every call site sees one function.
  measure(
    "addUp",
    (a, b) => a.add(b),
    () => {
      for (let i = 0; i < n; i++) out[i] = addUp(x[i], y[i]);
    },
  );
  measure(
    "mulUp",
    (a, b) => a.mul(b),
    () => {
      for (let i = 0; i < n; i++) out[i] = mulUp(x[i], y[i]);
    },
  );
  measure(
    "divUp",
    (a, b) => a.div(b),
    () => {
      for (let i = 0; i < n; i++) out[i] = divUp(x[i], y[i]);
    },
  );
};
