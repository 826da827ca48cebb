// One known answer from each numeric package. It uses nothing but ECMAScript, so it runs anywhere.
import { ballArithmetic } from "@enclose/ball";
import { findPeriodicPoints } from "@enclose/dynamics";
import { addUp } from "@enclose/eft";
import { doubleDouble } from "@enclose/expansions";
import { compile, parseFormula } from "@enclose/expression";
import { cos, interval } from "@enclose/interval-nearest";
import { compileFlow } from "@enclose/ode";
import { findRoots, minimize } from "@enclose/optimize";
import { optimizeControl } from "@enclose/optimize-ode";
import { evaluate } from "@enclose/polynomial";
import { orient2d } from "@enclose/predicates";
import { dot, sum } from "@enclose/summation";
import { encloseRange } from "@enclose/taylor-models";
import { solve } from "@enclose/verified-linear";
import { backend, hasFusedMultiplyAdd } from "@enclose/wasm";

/** An enclosure by doubles contains the double nearest to the true value. */
const holds = ({ lo, hi }, truth, width = 1e-13) => lo <= truth && truth <= hi && hi - lo <= width;
const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const growth = () => compileFlow("x' = x\nx(0) = 1");

const checks = {
  eft: () => addUp(1, 1e-300) === 1 + Number.EPSILON,
  sum: () => sum(Float64Array.from(list(3000, (i) => [1e100, 1, -1e100][i % 3]))) === 1000,
  dot() {
    // Each pair is (2^27 + 1)² − (2^54 + 2^28), and needs the product's last bit.
    const x = Float64Array.from(list(2000, (i) => (i % 2 ? 134217729 : 134217730)));
    return (
      dot(
        x,
        x.map((_, i) => (i % 2 ? 134217729 : -134217728)),
      ) === 1000
    );
  },
  predicates: () => orient2d(1e-200, 0, 0, 1e-200, 0, 0) === 1,
  intervals: () => holds(cos(interval(-2028.5333040591502)), 0.593375678415979, 3e-16),
  expansions() {
    const { exp, from, toDecimal } = doubleDouble;
    return toDecimal(exp(from(22)), { digits: 28 }) === "3584912846.131591561681159946";
  },
  ball() {
    const { format, pi } = ballArithmetic({ digits: 50 });
    return format(pi()).startsWith("3.141592653589793238462643383279502884197169399");
  },
  polynomial: () =>
    evaluate([-1, 3, -3, 1], 1 + 1 / 16777216) === 1 / 16777216 / 16777216 / 16777216,
  linear() {
    const rows = list(100, (i) => list(100, (j) => (i === j ? 201 : 1)));
    return solve(
      rows,
      list(100, () => 100),
    ).x.every((x) => holds(x, 1 / 3, 2e-16));
  },
  expression: () =>
    holds(
      compile(parseFormula("sqrt(x) * log(exp(x - 1))")).evaluate({ x: 2 }).values[0],
      Math.SQRT2,
    ),
  taylorModels: () =>
    holds(encloseRange("x*(1 - x)", { x: "[0, 1]" }, { tolerance: 1e-9 }).value, 0.25, 0.2501),
  approximateFlow: () => Math.abs(growth().approximate({ to: 1 }).state.x - Math.E) < 1e-14,
  validatedFlow: () => holds(growth().enclose({ to: 1 }).state.x, Math.E),
  roots: () => holds(findRoots("var x in [0, 2]\nx^2 = 2").roots[0].box.x, Math.SQRT2),
  minimum: () => holds(minimize("var x in [0, 7]\nminimize sin(x)").minimum, -1, 1e-6),
  control() {
    const model = "control u in [-1, 1] pieces 2\nhorizon 1\nx' = u\nx(0) = 0\nminimize x";
    return holds(optimizeControl(model).minimum, -1, 1e-6);
  },
  dynamics: () =>
    findPeriodicPoints("var x in [-0.1, 1.1]\nnext x = 4*x*(1 - x)", { period: 4 }).roots.length ===
    16,
};

/** The path that ran, and the names of the checks that failed. */
export function smoke() {
  const failed = Object.keys(checks).filter((name) => checks[name]() !== true);
  return { backend: backend(), fused: hasFusedMultiplyAdd(), failed };
}
