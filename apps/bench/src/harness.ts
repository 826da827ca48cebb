import { Bench } from "tinybench";

/** The yardstick, in ns an element, on the machine where the stated baselines were measured. */
const STATED_YARDSTICK = 0.553;

export interface TimeOptions<T> {
  /** Whether the result is right. A wrong result fails the run. */
  check(result: T): boolean;
  /** Operations in one call: the time is divided by it. Make a call last 5 µs or more. */
  per?: number;
  /** Milliseconds to spend on samples. Default 300. */
  duration?: number;
  /** The least number of samples. Default 3. With 1 there is no warm-up. */
  samples?: number;
}

/** One line of the report: our figure beside a peer's. Smaller is better. */
export interface Row {
  name: string;
  unit: "ns" | "bytes" | "width" | "count";
  ours: number;
  peer: string;
  theirs: number;
  /** The largest ratio of ours to theirs that meets the goal. */
  goal?: number;
}

/** One suite's results, as they are stored in `results/`. */
export interface Report {
  version: 1;
  suite: string;
  node: string;
  cpu: string;
  yardstick: number;
  rows: (Row & { ratio: number })[];
}

/** What a file in `suites/` exports as `suite`. */
export type Suite = (run: Run) => void | Promise<void>;

/** The plain summing loop. */
export function plainSum(values: Float64Array): number {
  let total = 0;
  // With the length read in the test, Node 24 runs this loop six times slower.
  const n = values.length | 0;
  for (let i = 0; i < n; i++) total += values[i];
  return total;
}

/** The best time of `work`, in nanoseconds an operation. */
export function time<T>(work: () => T, options: TimeOptions<T>): number {
  const { check, per = 1, duration = 300, samples = 3 } = options;
  let result: T | undefined;
  const bench = new Bench({
    time: samples === 1 ? 0 : duration,
    iterations: samples,
    warmup: samples > 1,
    warmupTime: duration / 3,
    warmupIterations: 1,
    throws: true,
  });
  const keep = (): void => {
    result = work();
  };
  const [{ result: outcome }] = bench.add("case", keep, { async: false }).runSync();
  if (outcome.state !== "completed") throw new Error(`the case ended as ${outcome.state}`);
  if (!check(result as T)) throw new Error(`wrong result from ${work}`);
  return (outcome.latency.min * 1e6) / per;
}

function measureYardstick(): number {
  const values = new Float64Array(10_000).fill(0.5);
  return time(() => plainSum(values), { per: values.length, check: (total) => total === 5000 });
}

/** The rows of one suite, and the yardstick of the process that measured them. */
export class Run {
  /** Nanoseconds an element of the plain loop over 10⁴ doubles. */
  readonly yardstick: number = measureYardstick();
  readonly rows: Row[] = [];

  report(row: Row): void {
    this.rows.push(row);
  }

  /** A native peer's stated time in ns, scaled to this machine: spread it into a row. */
  stated(peer: string, nanoseconds: number): Pick<Row, "unit" | "peer" | "theirs"> {
    return {
      unit: "ns",
      peer: `${peer}, stated baseline`,
      theirs: (nanoseconds * this.yardstick) / STATED_YARDSTICK,
    };
  }
}
