// Generates the WebAssembly that runs a tape, with the lanes of a cell unrolled into registers.
// A vector is (midpoint, radius). The rounding bounds are derived in twin.ts.
import { UNIT_ROUNDOFF } from "@enclose/eft";
import { reserve } from "@enclose/wasm";
import { assemble } from "@enclose/wasm/assemble";
import { FLOOR, GROW } from "../midrad.js";
import { CHAIN, INTEGERS, PRODUCT, SCALE, SUM, type Tape, WEIGHTS } from "./tape.js";
import { type Machine, productGrowth, productRounding } from "./twin.js";

/** A {@link PRODUCT} whose weights are all 1. */
const PLAIN_PRODUCT = 4;

/** The bytes of an instruction: six 32-bit integers, then the doubles at these offsets. */
const RECORD = 64;
const [WEIGHT, STEP, RECIPROCAL, ROUNDING, GROWTH] = [24, 32, 40, 48, 56];

const get = (name: string): string => `(local.get $${name})`;
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
const plus = (x: string, y: string): string => `(f64x2.add ${x} ${y})`;
const times = (x: string, y: string): string => `(f64x2.mul ${x} ${y})`;
const abs = (x: string): string => `(f64x2.abs ${x})`;
const vector = (x: number, y: number): string => `(v128.const f64x2 ${x} ${y})`;
const load = (cell: string, lane: number): string => `(v128.load offset=${16 * lane} ${get(cell)})`;
const splat = (at: string, offset: number): string =>
  `(v128.load64_splat offset=${offset} ${get(at)})`;
const store = (lane: number, value: string): string =>
  `(v128.store offset=${16 * lane} ${get("out")} ${value})`;
/** The first halves of `x` and `y`. */
const firsts = (x: string, y: string): string =>
  `(i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 ${x} ${y})`;
const seconds = (x: string, y: string): string =>
  `(i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 ${x} ${y})`;
const step = (name: string, op: "add" | "sub", by: string): string =>
  set(name, `(i32.${op} ${get(name)} ${by})`);

function sum(lanes: number[]): string {
  const rounding = times(abs(firsts(get("zero"), get("x"))), get("unit"));
  const each = lanes.map(
    (lane) =>
      set("x", plus(load("from", lane), times(load("b", lane), get("w")))) +
      store(lane, plus(times(plus(get("x"), rounding), get("grow")), get("floor"))),
  );
  return set("w", firsts(splat("at", WEIGHT), get("one"))) + each.join("");
}

/** Sets p = (m, |m| + r) and q = r + γ|m| from the weighted value m ± r of a cell. */
function factor(cell: string, weighted: boolean): string {
  const [mid, rad] = [splat(cell, 0), splat(cell, 8)];
  return [
    set("x", weighted ? times(mid, get("w")) : mid),
    set("y", weighted ? times(rad, abs(get("w"))) : rad),
    set("p", firsts(get("x"), plus(abs(get("x")), get("y")))),
    set("q", plus(get("y"), times(abs(get("x")), get("gamma")))),
  ].join("");
}

/** Lanes two by two. The value comes last, since it takes part in fewer products. */
function pairsOf(lanes: number[]): number[][] {
  const sorted = [...lanes.filter((lane) => lane > 0), ...lanes.filter((lane) => lane === 0)];
  return sorted.flatMap((_, i) => (i % 2 === 0 ? [sorted.slice(i, i + 2)] : []));
}

/** The sizes of the midpoints in one or two vectors, side by side. */
const sizes = ([x, y]: string[]): string => abs(y === undefined ? x : firsts(x, y));

/**
 * Multiplies the lanes of a cell, from lane `first` on, by the factor. Each lane's sum s takes the
 * midpoint and what the lane's radius adds. The rest of the radius goes to a half of a sum t.
 */
function accumulate(lanes: number[], cell: string, first = 0): string {
  const each = pairsOf(lanes).map((pair, index) => {
    if (pair[0] < first) return "";
    const names = pair.map((lane, half) => (lane < first ? "zero" : "xy"[half]));
    const sums = pair.map((lane, half) => {
      if (lane < first) return "";
      const term = times(get("p"), get(names[half]));
      return set(names[half], load(cell, lane)) + set(`s${lane}`, plus(get(`s${lane}`), term));
    });
    const rest = times(get("q"), sizes(names.map(get)));
    return sums.join("") + set(`t${index}`, plus(get(`t${index}`), rest));
  });
  return each.join("");
}

function product(lanes: number[], body: string): string {
  const pairs = pairsOf(lanes);
  const begin = pairs.map(
    (pair, index) =>
      pair.map((lane) => set(`s${lane}`, load("from", lane))).join("") +
      set(`t${index}`, times(sizes(pair.map((lane) => get(`s${lane}`))), get("gamma"))),
  );
  const end = pairs.flatMap((pair, index) =>
    pair.map((lane, half) => {
      const rest = (half === 0 ? firsts : seconds)(get("zero"), get(`t${index}`));
      return store(lane, plus(times(plus(get(`s${lane}`), rest), get("y")), get("floor")));
    }),
  );
  return `${set("a", `(i32.load offset=12 ${get("at")})`)}
    ${set("gamma", splat("at", ROUNDING))} ${begin.join("")} ${body}
    ${set("y", firsts(get("one"), splat("at", GROWTH)))} ${end.join("")}`;
}

function scaling(lanes: number[]): string {
  const weight = set("w", times(splat("at", WEIGHT), splat("at", RECIPROCAL)));
  return product(lanes, weight + factor("a", true) + accumulate(lanes, "b"));
}

function convolution(lanes: number[], weighted: boolean): string {
  const weigh =
    set("w", times(get("whole"), splat("at", RECIPROCAL))) +
    set("whole", plus(get("whole"), splat("at", STEP)));
  const partials = factor("b", weighted) + accumulate(lanes, "a", 1);
  return product(
    lanes,
    `${set("count", `(i32.load offset=20 ${get("at")})`)} ${set("whole", splat("at", WEIGHT))}
    (loop $term ${weighted ? weigh : ""}
      ${factor("a", weighted)} ${accumulate(lanes, "b")} ${lanes.length > 1 ? partials : ""}
      ${step("a", "add", get("stride"))} ${step("b", "sub", get("stride"))}
      ${step("count", "sub", "(i32.const 1)")} (br_if $term ${get("count")}))`,
  );
}

function moduleText(laneCount: number): string {
  const lanes = Array.from({ length: laneCount }, (_, lane) => lane);
  const vectors = "x y p q w whole gamma zero one unit grow floor".split(" ");
  vectors.push(...lanes.flatMap((lane) => [`s${lane}`, `t${lane}`]));
  const cases: [number, string][] = [
    [SCALE, scaling(lanes)],
    [SUM, sum(lanes)],
    [PLAIN_PRODUCT, convolution(lanes, false)],
    [PRODUCT, convolution(lanes, true)],
    [CHAIN, scaling(lanes.slice(1))],
  ];
  const branches = cases.map(
    ([kind, code]) => `(if (i32.eq ${get("kind")} (i32.const ${kind})) (then ${code} (br $done)))`,
  );
  return `(module (memory (export "memory") 1)
    (func (export "run") (param $at i32) (param $end i32) (param $stride i32)
      ${["kind", "out", "from", "a", "b", "count"].map((name) => `(local $${name} i32)`).join("")}
      ${vectors.map((name) => `(local $${name} v128)`).join("")}
      ${set("one", vector(1, 1))} ${set("unit", vector(0, UNIT_ROUNDOFF))}
      ${set("grow", vector(1, GROW))} ${set("floor", vector(0, FLOOR))}
      (block $exit (loop $next
        (br_if $exit (i32.ge_u ${get("at")} ${get("end")}))
        ${set("kind", `(i32.load ${get("at")})`)} ${set("out", `(i32.load offset=4 ${get("at")})`)}
        ${set("from", `(i32.load offset=8 ${get("at")})`)}
        ${set("b", `(i32.load offset=16 ${get("at")})`)}
        (block $done ${branches.join("\n")})
        ${step("at", "add", `(i32.const ${RECORD})`)} (br $next)))))`;
}

interface Exports {
  readonly memory: WebAssembly.Memory;
  run(start: number, end: number, stride: number): void;
}

/** Writes the instructions up to `order` at byte `start`, with cells as byte addresses. */
function upload(
  buffer: ArrayBuffer,
  start: number,
  tape: Tape,
  lanes: number,
  order: number,
): void {
  const integers = new Int32Array(buffer);
  const doubles = new Float64Array(buffer);
  for (let index = 0; index < tape.ends[order]; index++) {
    const at = start + index * RECORD;
    const [kind, ...operands] = tape.integers.slice(index * INTEGERS, (index + 1) * INTEGERS);
    const [weight, slope, divisor] = tape.weights.slice(index * WEIGHTS, (index + 1) * WEIGHTS);
    const count = operands.pop() as number;
    const plain = kind === PRODUCT && weight === divisor && slope === 0;
    const addresses = operands.map((cell) => cell * lanes * 16);
    integers.set([plain ? PLAIN_PRODUCT : kind, ...addresses, count], at / 4);
    const terms = kind === PRODUCT && lanes > 1 ? 2 * count : count;
    const bounds = [productRounding(terms), productGrowth(terms)];
    doubles.set([weight, slope, 1 / divisor, ...bounds], (at + WEIGHT) / 8);
  }
}

/**
 * Assembles the kernel for `lanes`, and returns what fits it for an order. Each machine replaces the
 * one before, whose memory it takes. Gives `undefined` where the twin must run.
 */
export function kernelMachines(
  tape: Tape,
  lanes: number,
): ((order: number) => Machine) | undefined {
  const exports = assemble<Exports>(moduleText(lanes));
  if (!exports) return undefined;
  const { memory, run } = exports;
  const stride = tape.stride * lanes * 16;
  return (order) => {
    const bytes = tape.cell(0, order + 1) * lanes * 16;
    reserve(memory, bytes + tape.ends[order] * RECORD);
    upload(memory.buffer, bytes, tape, lanes, order);
    return {
      cells: new Float64Array(memory.buffer, 0, bytes / 8).fill(0),
      run: (start, end) => run(bytes + start * RECORD, bytes + end * RECORD, stride),
    };
  };
}
