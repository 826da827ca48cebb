// Constraints at exact points. Intervals cannot show that a value is exactly 0, which is what a
// solution on a boundary, or one with whole numbers, needs.
import { type Rational, rationalOf, roundRational } from "@enclose/core";
import { GraphBuilder, type NodeId, reachable } from "@enclose/expression/compiler";
import type { Program } from "./program.js";

/** An exact value for a variable: a rational, or a constant node of the program's graph. */
export type Pin = Rational | NodeId;

const MAX_DENOMINATOR = 1e6;

/** A fraction with a small denominator that is proved to lie in [lo, hi], if there is one. */
export function simpleNumber(lo: number, hi: number): Rational | undefined {
  if (lo <= 0 && hi >= 0) return { num: 0n, den: 1n };
  if (!(hi - lo < Infinity)) return undefined;
  // The convergents of the midpoint's continued fraction.
  let [p, q, pBefore, qBefore] = [1, 0, 0, 1];
  for (
    let rest = 0.5 * lo + 0.5 * hi;
    Number.isFinite(rest);
    rest = 1 / (rest - Math.floor(rest))
  ) {
    const whole = Math.floor(rest);
    [p, q, pBefore, qBefore] = [whole * p + pBefore, whole * q + qBefore, p, q];
    if (!(q <= MAX_DENOMINATOR && Number.isSafeInteger(p))) break;
    const x = { num: BigInt(p), den: BigInt(q) };
    if (roundRational(x, "down") >= lo && roundRational(x, "up") <= hi) return x;
  }
  return lo === hi ? rationalOf(lo) : undefined;
}

/** Twice the sine of kπ/6, where that is rational. */
const DOUBLED_SINES = [0, 1, undefined, 2, undefined, 1, 0, -1, undefined, -2, undefined, -1];
/** Twice the tangent of kπ/4. */
const DOUBLED_TANGENTS = [0, 2, undefined, -2];

/** The node for q if node `id` is built as qπ with a rational q. */
function piMultiple(g: GraphBuilder, id: NodeId, known: Map<NodeId, NodeId>): NodeId | undefined {
  const node = g.nodes[id];
  if (node.op === "pi") return g.constant(1);
  if (!("a" in node)) return undefined;
  const a = known.get(node.a);
  if (node.op === "neg") return a === undefined ? a : g.neg(a);
  if (!("b" in node)) return undefined;
  const b = known.get(node.b);
  if (a !== undefined && b !== undefined) {
    return node.op === "add" || node.op === "sub" ? g.binary(node.op, a, b) : undefined;
  }
  if (a !== undefined && g.rational(node.b) && (node.op === "mul" || node.op === "div")) {
    return g.binary(node.op, a, node.b);
  }
  return b !== undefined && g.rational(node.a) && node.op === "mul" ? g.mul(node.a, b) : undefined;
}

/** The sine, cosine or tangent of qπ, where it is rational. */
function wave(op: string, q: Rational | undefined): number | undefined {
  const parts = op === "tan" ? 4n : 6n;
  if (!(q && (parts * q.num) % q.den === 0n)) return undefined;
  const steps = (parts * q.num) / q.den + (op === "cos" ? 3n : 0n);
  const place = Number(((steps % 12n) + 12n) % 12n);
  const doubled = op === "tan" ? DOUBLED_TANGENTS[place % 4] : DOUBLED_SINES[place];
  return doubled === undefined ? doubled : doubled / 2;
}

/** The rational c if `op` of node `id` is (√c)², log(exp c) or exp(log c), and is defined. */
function undone(g: GraphBuilder, op: string, id: NodeId): NodeId | undefined {
  const node = g.nodes[id];
  if (!("a" in node)) return undefined;
  const c = g.rational(node.a);
  const pair = `${op} ${node.op}`;
  const cancels = c && (pair === "log exp" || (c.num > 0n && /^(sqr sqrt|exp log)$/.test(pair)));
  return cancels ? node.a : undefined;
}

/** Copies `roots` into a new graph with some inputs pinned, folding what becomes exactly known. */
function substitute(
  { graph }: Program,
  roots: readonly NodeId[],
  pins: ReadonlyMap<number, Pin>,
): [GraphBuilder, NodeId[]] {
  const g = new GraphBuilder(graph.inputs);
  const multiples = new Map<NodeId, NodeId>();
  const copy = (wanted: readonly NodeId[]): NodeId[] => {
    const needed = reachable(graph, wanted);
    const ids: NodeId[] = [];
    const make = (id: NodeId): NodeId => {
      const node = graph.nodes[id];
      if (node.op === "const") return g.constant(node.value);
      if (node.op === "pi") return g.pi();
      if (node.op === "input") {
        const pin = pins.get(node.index);
        if (pin === undefined) return g.input(graph.inputs[node.index]);
        return typeof pin === "number" ? copy([pin])[0] : g.constant(pin);
      }
      const a = ids[node.a];
      if (node.op === "pown") return g.pown(a, node.n);
      if (node.op === "pow") return g.verbatim({ op: "pow", a, b: ids[node.b] });
      if ("b" in node) return g.binary(node.op, a, ids[node.b]);
      const q = /^(sin|cos|tan)$/.test(node.op) ? multiples.get(a) : undefined;
      const value = q === undefined ? q : wave(node.op, g.rational(q));
      if (value !== undefined) return g.constant(value);
      return undone(g, node.op, a) ?? g.unary(node.op, a);
    };
    needed.forEach((isNeeded, id) => {
      if (!isNeeded) return;
      ids[id] = make(id);
      const q = piMultiple(g, ids[id], multiples);
      if (q !== undefined) multiples.set(ids[id], q);
    });
    return wanted.map((id) => ids[id]);
  };
  return [g, copy(roots)];
}

/**
 * Which of the constraints `rows` are left to prove once some variables are pinned. The others hold
 * exactly, whatever the other inputs are. `undefined` if one is exactly false.
 */
export function unsettledRows(
  program: Program,
  pins: ReadonlyMap<number, Pin>,
  rows: readonly number[],
): number[] | undefined {
  const nodes = rows.map((row) => program.constraints[row]);
  const [g, values] = substitute(program, nodes, pins);
  const left: number[] = [];
  for (const [i, row] of rows.entries()) {
    const value = g.rational(values[i]);
    if (!value) left.push(row);
    else if (row < program.equations ? value.num !== 0n : value.num > 0n) return undefined;
  }
  return left;
}

/**
 * Simple numbers in `box`, or within `reach` of it, that lie in the exact ranges, with a tight box around
 * them. `left` are the constraints that exact arithmetic leaves to prove there; the others hold.
 */
export function simplePoint(
  program: Program,
  box: Float64Array,
  reach: number,
): { pins: Rational[]; box: Float64Array; left: number[] } | undefined {
  const { graph, region, inner, ranges, integers, constraints } = program;
  const pins: Rational[] = [];
  const tight = box.slice();
  for (const [k, ends] of ranges.entries()) {
    const margin = reach * Math.max(1, Math.abs(box[2 * k]));
    const lo = Math.max(box[2 * k] - margin, region[2 * k]);
    const pin = simpleNumber(lo, Math.min(box[2 * k + 1] + margin, region[2 * k + 1]));
    if (!pin || (integers.includes(k) && pin.den !== 1n)) return undefined;
    const [down, up] = [roundRational(pin, "down"), roundRational(pin, "up")];
    const isEnd = [ends.lo, ends.hi].some((node) => {
      const end = node === undefined ? node : graph.rational(node);
      return end && end.num * pin.den === pin.num * end.den;
    });
    if (!(isEnd || (down >= inner[2 * k] && up <= inner[2 * k + 1]))) return undefined;
    pins.push(pin);
    tight.set([down, up], 2 * k);
  }
  const left = unsettledRows(program, new Map(pins.entries()), [...constraints.keys()]);
  return left && { pins, box: tight, left };
}

/** Whether `values`, which enclose all the constraints, prove that row's constraint. */
export function holds({ equations }: Program, values: Float64Array, row: number): boolean {
  return values[2 * row + 1] <= 0 && (row >= equations || values[2 * row] >= 0);
}

/** Whether `values` refute that row's constraint. */
export function fails({ equations }: Program, values: Float64Array, row: number): boolean {
  return values[2 * row] > 0 || (row < equations && values[2 * row + 1] < 0);
}
