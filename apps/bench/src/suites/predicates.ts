import { exact, seededRandom } from "@enclose/oracle";
import * as ours from "@enclose/predicates";
import * as peer from "robust-predicates";
import { type Run, type Suite, time } from "../harness.js";

const COUNT = 20_000;
const random = seededRandom(1);
const signs = new Int8Array(COUNT);
const peerSigns = new Int8Array(COUNT);
const values = new Float64Array(COUNT);

type Loop = (p: Float64Array) => void;

// A loop each, so that every call site sees one function. The peer returns a determinant, and is not
// charged for taking its sign.
const orient2d: [Loop, Loop] = [
  (p) => {
    for (let i = 0, k = 0; i < COUNT; i++, k += 6) {
      signs[i] = ours.orient2d(p[k], p[k + 1], p[k + 2], p[k + 3], p[k + 4], p[k + 5]);
    }
  },
  (p) => {
    for (let i = 0, k = 0; i < COUNT; i++, k += 6) {
      values[i] = -peer.orient2d(p[k], p[k + 1], p[k + 2], p[k + 3], p[k + 4], p[k + 5]);
    }
  },
];

// Like for like: both sides store a sign of −1, 0 or 1, and the peer's is taken without a branch.
const orient2dSigns: [Loop, Loop] = [
  orient2d[0],
  (p) => {
    for (let i = 0, k = 0; i < COUNT; i++, k += 6) {
      const det = peer.orient2d(p[k], p[k + 1], p[k + 2], p[k + 3], p[k + 4], p[k + 5]);
      peerSigns[i] = +(det < 0) - +(det > 0);
    }
  },
];

const incircle: [Loop, Loop] = [
  (p) => {
    for (let i = 0, k = 0; i < COUNT; i++, k += 8) {
      signs[i] = ours.incircle(
        p[k],
        p[k + 1],
        p[k + 2],
        p[k + 3],
        p[k + 4],
        p[k + 5],
        p[k + 6],
        p[k + 7],
      );
    }
  },
  (p) => {
    for (let i = 0, k = 0; i < COUNT; i++, k += 8) {
      values[i] = peer.incircle(
        p[k],
        p[k + 1],
        p[k + 2],
        p[k + 3],
        p[k + 4],
        p[k + 5],
        p[k + 6],
        p[k + 7],
      );
    }
  },
];

function compare(run: Run, name: string, loops: Loop[], draw: () => number[], goal?: number): void {
  const points = Float64Array.from(Array.from({ length: COUNT }, draw).flat());
  loops[1](points);
  const wanted = loops === orient2dSigns ? peerSigns : values;
  const options = { per: COUNT, check: () => signs.every((s, i) => s === exact(wanted[i]).sign()) };
  const [own, theirs] = loops.map((loop) => time(() => loop(points), options));
  run.report({ name, unit: "ns", ours: own, peer: "robust-predicates", theirs, goal });
}

const uniform = (length: number) => (): number[] => Array.from({ length }, random);
const points = (length: number, point: () => number[]) => (): number[] =>
  Array.from({ length }, point).flat();
const whole = (n: number): number => Math.floor(random() * n);
const onLine = (x: number, slope: number): number[] => [x, slope * x];
const onCircle = (angle: number): number[] => [Math.cos(angle), Math.sin(angle)];

export const suite: Suite = (run) => {
  compare(run, "orient2d, random", orient2dSigns, uniform(6), 1.1);
  compare(run, "orient2d, random, against the peer's bare determinant", orient2d, uniform(6));
  const degenerate: Record<string, () => number[]> = {
    "rounded onto a line": points(3, () => onLine(random(), 0.7)),
    "a few ulps from a line": () => [
      12,
      12,
      24,
      24,
      0.5 + whole(64) / 2 ** 53,
      0.5 + whole(64) / 2 ** 53,
    ],
    "collinear integers": points(3, () => onLine(whole(1000), 3)),
    "collinear, of mixed sizes": points(3, () => onLine(random() * 2 ** -whole(40), 2)),
  };
  for (const [name, draw] of Object.entries(degenerate)) {
    compare(run, `orient2d, ${name}`, orient2d, draw, 1);
  }
  compare(run, "incircle, random", incircle, uniform(8));
  compare(
    run,
    "incircle, a small integer grid",
    incircle,
    points(4, () => [whole(4), whole(4)]),
  );
  compare(
    run,
    "incircle, rounded onto a circle",
    incircle,
    points(4, () => onCircle(7 * random())),
  );
};
