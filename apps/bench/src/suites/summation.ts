import { getHeapSpaceStatistics } from "node:v8";
import { exactDot, exactSum, seededRandom } from "@enclose/oracle";
import { dot, dot2, sum, sum2 } from "@enclose/summation";
import { hasFusedMultiplyAdd } from "@enclose/wasm";
import { fsum } from "d3-array";
import { plainSum, type Run, type Suite, time } from "../harness.js";
import { inTurns } from "../turns.js";

const BLOCK = 10_000;
const random = seededRandom(1);

/** Full significands in (−1, 1), times a power of two up to 2^spread. */
function draw(spread: number): number {
  return (random() - 0.5) * (1 + random()) * 2 ** Math.round(spread * random());
}

/** A block of terms with a condition number near 2^bits: all but two of them cancel in pairs. */
function cancelling(bits: number): Float64Array {
  const half = Array.from({ length: BLOCK / 2 - 1 }, () => draw(bits));
  return Float64Array.from([...half, draw(0), draw(0), ...half.map((x) => -x)]);
}

/** The block repeated to length n, so that the oracle need only sum it once. */
function repeated(block: Float64Array, n: number): Float64Array {
  return new Float64Array(n).map((_, i) => block[i % BLOCK]);
}

function againstPlainLoop(run: Run, n: number): void {
  const blocks = [0, 1].map(() => Float64Array.from({ length: BLOCK }, () => draw(0)));
  const [x, y] = blocks.map((block) => repeated(block, n));
  const [total, product] = [exactSum(blocks[0]), exactDot(blocks[0], blocks[1])].map((value) =>
    value.mul(n / BLOCK).nearest(),
  );
  const timing = { per: n, duration: 30 };
  const row = (name: string, work: () => number, wanted: number, goal?: number): void => {
    const [ours, theirs] = inTurns(12, [
      () => time(work, { ...timing, check: (result) => result === wanted }),
      () => time(() => plainSum(x), { ...timing, check: (s) => Math.abs(s - total) < 1e-6 }),
    ]);
    run.report({ name: `${name}, n = ${n}`, unit: "ns", ours, peer: "plain loop", theirs, goal });
  };
  row("sum2", () => sum2(x), total, 1.3);
  row("sum", () => sum(x), total, 2);
  row("dot2", () => dot2(x, y), product, hasFusedMultiplyAdd() ? 2 : 4);
  row("dot", () => dot(x, y), product);
}

function againstFsum(run: Run, name: string, values: Float64Array): void {
  const wanted = exactSum(values).nearest();
  const options = { per: values.length, duration: 200, check: (s: number) => s === wanted };
  const ours = time(() => sum(values), options);
  // The peer keeps at most 32 partial sums, too few for the widest input.
  const peer = fsum(values) === wanted ? "d3 fsum" : "d3 fsum, whose result is wrong";
  const theirs = time(() => fsum(values), { ...options, check: Number.isFinite });
  run.report({ name: `sum, ${name}`, unit: "ns", ours, peer, theirs, goal: 1 });
}

/** The memory that n terms take, uncollected, outside the young generation, whose size is fixed. */
function extraMemory(n: number): number {
  const values = repeated(cancelling(200), n);
  const used = (): number =>
    getHeapSpaceStatistics()
      .filter((space) => space.space_name !== "new_space")
      .reduce((total, space) => total + space.space_used_size, process.memoryUsage().external);
  const work = (): number => sum(values) + dot(values, values) + sum2(values);
  // The first run compiles, and interpreted code allocates every number.
  const wanted = work();
  globalThis.gc?.();
  globalThis.gc?.();
  const before = used();
  if (work() !== wanted) throw new Error("wrong sum");
  return Math.max(0, used() - before);
}

export const suite: Suite = (run) => {
  againstPlainLoop(run, 10_000);
  againstPlainLoop(run, 1_000_000);
  againstFsum(run, "positive terms", Float64Array.from({ length: BLOCK }, random));
  for (const digits of [8, 16, 32, 100, 300]) {
    againstFsum(run, `condition over 1e${digits}`, cancelling(digits * Math.log2(10)));
  }
  againstFsum(run, "exactly zero", repeated(cancelling(0).fill(0, 4999, 5001), BLOCK));
  // Exactly zero again, but with few partial sums and steady branches, which suits the peer.
  againstFsum(
    run,
    "three values in turn",
    new Float64Array(BLOCK - 4).map((_, i) => [0.1, 0.7, 0.3][i % 3] * (i % 6 < 3 ? 1 : -1)),
  );
  const n = 4_000_000;
  const memory = { unit: "bytes", ours: extraMemory(n), peer: "the input", theirs: 8 * n } as const;
  run.report({ name: `extra memory, n = ${n}`, ...memory, goal: 0.05 });
};
