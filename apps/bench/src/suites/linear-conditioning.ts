import { seededRandom } from "@enclose/oracle";
import { type SolveResult, solve } from "@enclose/verified-linear";
import { type InversionResult, invIllCo, residualBound } from "@enclose/verified-linear/published";
import type { Run, Suite } from "../harness.js";
import {
  bestOf,
  isTight,
  orthogonal,
  rowSums,
  unimodular,
  withCondition,
} from "./linear/shared.js";

function reportConditions(run: Run): void {
  const n = 1000;
  const [u, v] = [orthogonal(n, 1), orthogonal(n, 2)];
  let easy = 0;
  for (const power of [3, 9, 11, 13, 15]) {
    const a = withCondition(u, v, 10 ** power);
    const b = rowSums(a, n);
    const ours = bestOf(power === 3 ? 4 : 2, () => solve(a, b), isTight);
    easy ||= ours;
    if (power === 3) continue;
    run.report({
      name: `n = 1000, condition 1e${power}`,
      unit: "ns",
      ours,
      peer: "condition 1e3",
      theirs: easy,
      goal: 6,
    });
  }
}

function reportKFold(run: Run): void {
  const a = unimodular(50, 2500);
  const inverts = (result: InversionResult): boolean =>
    result.status === "approximate" && residualBound(result.inverse, a) < 1e-14;
  const theirs = bestOf(2, () => invIllCo(a, { method: "dot" }), inverts);
  const peer = { unit: "ns", peer: "invIllCo on scalar dot products", theirs, goal: 0.25 } as const;
  run.report({
    name: "invIllCo, 50×50, condition 4.6e296",
    ours: bestOf(4, () => invIllCo(a), inverts),
    ...peer,
  });
  const b = a.map((_, i) => 1 / (i + 3));
  run.report({
    name: "solve, the same matrix",
    ours: bestOf(4, () => solve(a, b), isTight),
    ...peer,
  });
}

function reportSingular(run: Run): void {
  const n = 200;
  const random = seededRandom(1);
  const rows = Array.from({ length: n - 1 }, () =>
    Array.from({ length: n }, () => Math.floor(2e6 * random()) - 1e6),
  );
  rows.push(rows[0].map((_, j) => rows.reduce((sum, row, i) => sum + ((i % 7) - 3) * row[j], 0)));
  const a = rows.map((row) => row.map((x) => `${x}e-3`));
  const refused = (result: SolveResult): boolean =>
    result.status === "unverified" && result.reason === "singular";
  const ours = bestOf(1, () => solve(a, rows[0]), refused);
  run.report({
    name: "giving up on a singular 200×200",
    unit: "ns",
    ours,
    peer: "ten seconds",
    theirs: 1e10,
    goal: 1,
  });
}

export const suite: Suite = (run) => {
  reportKFold(run);
  reportSingular(run);
  reportConditions(run);
};
