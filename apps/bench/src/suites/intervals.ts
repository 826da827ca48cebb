import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import * as I from "@enclose/interval-nearest";
import * as bulk from "@enclose/interval-nearest/bulk";
import * as ends from "@enclose/interval-nearest/endpoints";
import { seededRandom } from "@enclose/oracle";
import { buildSync } from "esbuild";
import peer from "interval-arithmetic";
import { type Run, type Suite, time } from "../harness.js";

const n = 4096;
const random = seededRandom(1);

/** Narrow intervals in no order, so that the signs of operands and of errors cannot be predicted. */
function intervals(from: number, to: number): I.Interval[] {
  return Array.from({ length: n }, () => {
    const lo = from + (to - from) * random();
    return I.interval(lo, lo + 1e-3 * random());
  });
}

const x = intervals(-10, 10);
const y = intervals(-10, 10);
const positive = intervals(0.01, 100);
const [px, py, pp] = [x, y, positive].map((all) =>
  all.map(({ lo, hi }) => new peer.Interval(lo, hi)),
);
const [xs, ys, ps] = [x, y, positive].map(bulk.pack);
const out = new Float64Array(2 * n + 2);
const results: I.Interval[] = [...x];

type Truth = (i: number) => number;
const near = (r: I.Interval, value: number): boolean =>
  r.lo <= value + 1e-9 * Math.abs(value) && value - 1e-9 * Math.abs(value) <= r.hi;

/** Each case has its own loop, so that every call site sees one function. */
type Case = [name: string, goal: number, truth: Truth, ours: () => void, theirs: () => void];

// biome-ignore format: a table
const objects: Case[] = [
  ["add", 1 / 5, (i) => x[i].lo + y[i].lo,
    () => { for (let i = 0; i < n; i++) results[i] = I.add(x[i], y[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.add(px[i], py[i]); }],
  ["mul", 1 / 5, (i) => x[i].lo * y[i].lo,
    () => { for (let i = 0; i < n; i++) results[i] = I.mul(x[i], y[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.mul(px[i], py[i]); }],
  ["div", 1 / 5, (i) => x[i].lo / y[i].lo,
    () => { for (let i = 0; i < n; i++) results[i] = I.div(x[i], y[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.div(px[i], py[i]); }],
  ["exp", 1 / 3, (i) => Math.exp(x[i].lo),
    () => { for (let i = 0; i < n; i++) results[i] = I.exp(x[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.exp(px[i]); }],
  ["log", 1 / 3, (i) => Math.log(positive[i].lo),
    () => { for (let i = 0; i < n; i++) results[i] = I.log(positive[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.log(pp[i]); }],
  ["sin", 1 / 3, (i) => Math.sin(x[i].lo),
    () => { for (let i = 0; i < n; i++) results[i] = I.sin(x[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.sin(px[i]); }],
  ["cos", 1 / 3, (i) => Math.cos(x[i].lo),
    () => { for (let i = 0; i < n; i++) results[i] = I.cos(x[i]); },
    () => { for (let i = 0; i < n; i++) results[i] = peer.cos(px[i]); }],
];

function objectRows(run: Run): void {
  for (const [name, goal, truth, ours, theirs] of objects) {
    const options = {
      per: n,
      duration: 200,
      check: () => results.every((r, i) => near(r, truth(i))),
    };
    const row = { name, goal, unit: "ns", peer: "interval-arithmetic" } as const;
    run.report({ ...row, ours: time(ours, options), theirs: time(theirs, options) });
  }
}

function bulkRows(run: Run): void {
  const result = new Float64Array(2 * n);
  const unary =
    (f: typeof bulk.exp): typeof bulk.add =>
    (a, _, options) =>
      f(a, options);
  const cases = [
    ["add", bulk.add, I.add, 3.6, 1],
    ["mul", bulk.mul, I.mul, 5, 1],
    ["div", bulk.div, I.div, 5.2, undefined],
    ["exp", unary(bulk.exp), I.exp, 25, undefined],
    ["sin", unary(bulk.sin), I.sin, 20, undefined],
  ] as const;
  for (const [name, many, one, stated, goal] of cases) {
    const check = (array: Float64Array): boolean =>
      bulk.unpack(array).every((r, i) => I.equal(r, one(x[i], y[i])));
    const ours = time(() => many(xs, ys, { out: result }), { per: n, check });
    run.report({ name: `bulk ${name}`, ours, goal, ...run.stated("filib++", stated) });
  }
}

/** The functions on endpoints, called as generated code calls them: not inlined. */
function endpointRows(run: Run): void {
  const measure = (f: ends.UnaryInto, from: Float64Array, truth: (a: number) => number) => {
    const work = (): void => {
      for (let at = 0; at < 2 * n; at += 2) f(out, at, from[at], from[at + 1]);
    };
    const check = (): boolean =>
      x.every((_, i) => near({ lo: out[2 * i], hi: out[2 * i + 1] }, truth(from[2 * i])));
    return time(work, { per: n, duration: 100, check });
  };
  const functions: [string, ends.UnaryInto, Float64Array, (a: number) => number][] = [
    ["expInto", ends.expInto, xs, Math.exp],
    ["sinInto", ends.sinInto, xs, Math.sin],
    ["logInto", ends.logInto, ps, Math.log],
    ["sinCosInto", ends.sinCosInto, xs, Math.sin],
    ["tanInto", ends.tanInto, xs, Math.tan],
    ["atanInto", ends.atanInto, xs, Math.atan],
    ["tanhInto", ends.tanhInto, xs, Math.tanh],
    ["pownInto, n = 5", (to, at, lo, hi) => ends.pownInto(to, at, lo, hi, 5), xs, (a) => a ** 5],
    [
      "powInto, y = 1.5",
      (to, at, lo, hi) => ends.powInto(to, at, lo, hi, 1.5, 1.5),
      ps,
      (a) => a ** 1.5,
    ],
  ];
  for (const [name, f, from, plain] of functions) {
    const unproved = (): Float64Array => {
      for (let at = 0; at < 2 * n; at++) out[at] = plain(from[at]);
      return out;
    };
    const theirs = time(unproved, { per: n, duration: 60, check: (r) => r[0] === plain(from[0]) });
    run.report({
      name,
      unit: "ns",
      ours: measure(f, from, plain),
      peer: "Math at both ends, unproved",
      theirs,
    });
  }
}

function bundleRow(run: Run): void {
  const contents = 'export { interval, add, mul } from "@enclose/interval-nearest";';
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    // The same files as this process runs: the sources, or the build.
    conditions: import.meta.resolve("@enclose/interval-nearest").endsWith(".ts")
      ? ["@enclose/source"]
      : [],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const ours = gzipSync(outputFiles[0].contents).length;
  run.report({
    name: "interval, add and mul, bundled and gzipped",
    unit: "bytes",
    ours,
    peer: "budget",
    theirs: 5000,
    goal: 1,
  });
}

export const suite: Suite = (run) => {
  objectRows(run);
  bulkRows(run);
  endpointRows(run);
  bundleRow(run);
};
