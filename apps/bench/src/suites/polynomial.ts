import { exact, seededRandom } from "@enclose/oracle";
import {
  evaluate,
  evaluateComplex,
  evaluateComplexWithError,
  evaluateWithError,
} from "@enclose/polynomial";
import { horner } from "@enclose/polynomial/published";
import { type Suite, time } from "../harness.js";

export const suite: Suite = (run) => {
  const p = Float64Array.from({ length: 1000 }, seededRandom(1));
  const x = 0.96875;
  const truth = p.reduceRight((total, a) => total.mul(x).add(a), exact(0)).nearest();
  const per = p.length;
  const theirs = time(() => horner(p, x), { per, check: (y) => Math.abs(y - truth) < 1e-12 });
  const cases: Record<string, () => number> = {
    evaluate: () => evaluate(p, x),
    evaluateWithError: () => evaluateWithError(p, x).value,
    evaluateComplex: () => evaluateComplex(p, x).re,
    evaluateComplexWithError: () => evaluateComplexWithError(p, x).value.re,
  };
  for (const [name, work] of Object.entries(cases)) {
    const ours = time(work, { per, check: (y) => y === truth });
    run.report({ name: `${name}, a coefficient`, unit: "ns", ours, peer: "real Horner", theirs });
  }
};
