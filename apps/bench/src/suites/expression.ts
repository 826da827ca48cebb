import { compile, interpreter, type Model, parseModel } from "@enclose/expression";
import { select } from "@enclose/expression/compiler";
import { intervalArithmetic } from "@enclose/interval-nearest";
import { exact, exactSum, type Fraction, seededRandom } from "@enclose/oracle";
import peerModule from "interval-arithmetic";
import { type Suite, time } from "../harness.js";

// Node gives a CommonJS module whole as the default import.
const peer = (peerModule as { default?: unknown }).default ?? peerModule;
const Peer = peer as typeof import("interval-arithmetic").default;

const ODD_ROW = ["4", "1", "8", "6", "3", "2", "5", "8", "6", "7"];
const EVEN_ROW = ["4", "1", "8", "6", "7", "9", "3", "1", "2", "3.6"];
const A = [ODD_ROW, EVEN_ROW, ODD_ROW, EVEN_ROW];
const C = ["0.1", "0.2", "0.2", "0.4", "0.4", "0.6", "0.3", "0.7", "0.5", "0.5"];

const SHEKEL = `
const a = [${A.map((row) => `[${row}]`)}]
const c = [${C}]
var x[1..4] in [0, 10]
minimize -sum(j = 1..10, 1/(sum(i = 1..4, (x[i] - a[i, j])^2) + c[j]))`;

function exactShekel(x: readonly number[]): Fraction {
  const squares = (j: number): Fraction =>
    exactSum(x.map((xi, i) => exact(xi).sub(A[i][j]).pow(2)));
  return exactSum(C.map((c, j) => exact(-1).div(squares(j).add(c))));
}

export const suite: Suite = (run) => {
  const random = seededRandom(1);
  const count = 64;
  const corners = Array.from({ length: count }, () => A.map(() => 10 * random()));
  const boxes = corners.map((corner) => corner.map((lo) => ({ lo, hi: lo + 1e-3 * random() })));
  const flat = Float64Array.from(boxes.flat().flatMap(({ lo, hi }) => [lo, hi]));
  const truths = corners.map(exactShekel);
  const results = new Float64Array(2 * count);
  const check = (): boolean =>
    truths.every((truth, k) => {
      const [lo, hi] = results.subarray(2 * k);
      return truth.within({ lo, hi }) && hi - lo < 0.1;
    });
  const measure = (work: () => void): number => {
    results.fill(0);
    return time(work, { per: count, check });
  };

  const around = (text: string) => new Peer(exact(text).down(), exact(text).up());
  const [a, c] = [A.map((row) => row.map(around)), C.map(around)];
  const peerBoxes = boxes.map((box) => box.map(({ lo, hi }) => new Peer(lo, hi)));
  const theirs = measure(() => {
    peerBoxes.forEach((x, k) => {
      let total = Peer.ZERO;
      for (let j = 0; j < 10; j++) {
        let squares = c[j];
        for (let i = 0; i < 4; i++) {
          // A product is the peer's quicker way to square.
          const d = Peer.sub(x[i], a[i][j]);
          squares = Peer.add(squares, Peer.mul(d, d));
        }
        total = Peer.sub(total, Peer.div(Peer.ONE, squares));
      }
      results[2 * k] = total.lo;
      results[2 * k + 1] = total.hi;
    });
  });
  const report = (name: string, ours: number, goal?: number): void =>
    run.report({ name, unit: "ns", ours, peer: "interval-arithmetic", theirs, goal });

  const objective = ({ graph, objective }: Model) =>
    select(graph, objective ? [objective.node] : []);
  const formula = objective(parseModel(SHEKEL));
  const compiled = compile(formula);
  const { input, output } = compiled;
  report(
    "Shekel, compiled, flat arrays",
    measure(() => {
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < 8; i++) input[i] = flat[8 * k + i];
        compiled.run();
        results[2 * k] = output[0];
        results[2 * k + 1] = output[1];
      }
    }),
    1 / 30,
  );
  const viaObjects = (evaluate: (box: (typeof boxes)[number]) => (typeof boxes)[number]): number =>
    measure(() => {
      boxes.forEach((box, k) => {
        const [{ lo, hi }] = evaluate(box);
        results[2 * k] = lo;
        results[2 * k + 1] = hi;
      });
    });
  report(
    "Shekel, compiled, interval objects",
    viaObjects((box) => compiled.evaluate(box).values),
    1 / 30,
  );
  report("Shekel, interpreted", viaObjects(interpreter(formula, intervalArithmetic)));

  const once = time(() => compile(objective(parseModel(SHEKEL))).evaluate(corners[0]), {
    check: ({ values }) => truths[0].within(values[0]),
  });
  report("Shekel, parsed, compiled and run once", once);
};
