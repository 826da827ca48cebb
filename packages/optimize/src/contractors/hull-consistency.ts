import type { Bounds } from "@enclose/core";
import type { Formula } from "@enclose/expression";
import {
  dependsOn,
  type Host,
  IntervalEmitter,
  KernelWriter,
  tracer,
  type Vector,
} from "@enclose/expression/compiler";
import * as sets from "@enclose/interval-nearest";
import { oddRoot, reverseHost } from "./reverse.js";

/** Past this, generated code would take tens of megabytes, and the interpreter runs instead. */
const MAX_COMPILED_NODES = 100_000;

/** The interval operations of a backward sweep, done at once or written as code. */
interface Operations<T> {
  constant(x: Bounds): T;
  apply(op: "neg" | "sqrt", x: T): T;
  apply(op: "add" | "sub" | "intersection", x: T, y: T): T;
  mul(x: T, y: T): T;
  pown(x: T, n: number): T;
  absRev(c: T, x: T): T;
  mulRev(b: T, c: T, x: T): T;
  call(name: string, host: Host, operands: readonly T[]): T[];
}

/** Encloses the members of `x` whose n-th power lies in `c`. `forward` encloses all their powers. */
function powerReverse<T>(ops: Operations<T>, c: T, forward: T, x: T, n: number): T {
  if (n < 0) return powerReverse(ops, ops.pown(c, -1), ops.constant(sets.entire()), x, -n);
  let odd = n;
  for (; odd % 2 === 0; odd /= 2) {
    c = ops.apply("sqrt", c);
    forward = ops.apply("sqrt", forward);
  }
  if (odd > 1) [c] = ops.call(`root ${odd}`, oddRoot(odd), [c, forward]);
  return odd < n ? ops.absRev(c, x) : ops.apply("intersection", x, c);
}

/**
 * Narrows the value of every node, from the outputs down. As nodes come in evaluation order, each has
 * heard from all that read it before it narrows its own operands.
 */
function sweepBack<T>(
  { nodes, outputs }: Formula,
  varies: Uint8Array,
  ops: Operations<T>,
  forward: readonly T[],
  targets: readonly T[],
): T[] {
  const value = [...forward];
  const narrow = (id: number, to: () => T): void => {
    if (varies[id]) value[id] = to();
  };
  const meet = (id: number, x: () => T): void =>
    narrow(id, () => ops.apply("intersection", value[id], x()));
  for (const [k, id] of outputs.entries()) {
    value[id] = ops.apply("intersection", value[id], targets[k]);
  }
  for (let id = nodes.length - 1; id >= 0; id--) {
    const node = nodes[id];
    if (!(varies[id] && "a" in node)) continue;
    const { a, op } = node;
    const b = "b" in node ? node.b : a;
    const c = value[id];
    if (op === "neg") meet(a, () => ops.apply("neg", c));
    else if (op === "add") {
      meet(a, () => ops.apply("sub", c, value[b]));
      meet(b, () => ops.apply("sub", c, value[a]));
    } else if (op === "sub") {
      meet(a, () => ops.apply("add", c, value[b]));
      meet(b, () => ops.apply("sub", value[a], c));
    } else if (op === "mul") {
      narrow(a, () => ops.mulRev(value[b], c, value[a]));
      narrow(b, () => ops.mulRev(value[a], c, value[b]));
    } else if (op === "div") {
      meet(a, () => ops.mul(c, value[b]));
      narrow(b, () => ops.mulRev(c, value[a], value[b]));
    } else if (op === "sqrt") meet(a, () => ops.pown(c, 2));
    else if (op === "abs") narrow(a, () => ops.absRev(c, value[a]));
    else if (op === "sqr") narrow(a, () => ops.absRev(ops.apply("sqrt", c), value[a]));
    else if (op === "pown") narrow(a, () => powerReverse(ops, c, forward[id], value[a], node.n));
    else {
      for (const [k, x] of ("b" in node ? [a, b] : [a]).entries()) {
        const host = reverseHost(op, k);
        const known = [c, value[x], forward[id], ...("b" in node ? [value[k ? a : b]] : [])];
        if (host) meet(x, () => ops.call(`${op} reverse ${k}`, host, known)[0]);
      }
    }
  }
  return value;
}

function immediate(): Operations<sets.Interval> {
  const memory = new Float64Array(8);
  const { fromBounds } = sets.intervalArithmetic;
  const { neg, sqrt, add, sub, intersection, mul, pown, absRev, mulRev } = sets;
  const steps = { neg, sqrt, add, sub, intersection };
  return {
    constant: fromBounds,
    apply: (op: keyof typeof steps, x: sets.Interval, y: sets.Interval = x) => steps[op](x, y),
    mul,
    pown,
    absRev,
    mulRev,
    call(_, host, operands) {
      if (operands.some(sets.isEmpty)) return [sets.empty()];
      for (const [k, { lo, hi }] of operands.entries()) memory.set([lo, hi], 2 * k);
      host(memory);
      return [fromBounds({ lo: memory[0], hi: memory[1] })];
    },
  };
}

/** Forward-backward propagation through a formula. The arrays hold `lo, hi` pairs. */
export interface HullConsistency {
  /** Where each output must lie. Write these before narrowing; they are kept. */
  readonly targets: Float64Array;
  /** After a call that gave true: the values that each output can take within its target. */
  readonly ranges: Float64Array;
  /** One sweep, which shrinks `box` in place. False if no point is left. */
  narrow(box: Float64Array): boolean;
}

/**
 * Compiles hull consistency for a formula. The last inputs are given by `parameters`, and a box
 * gives the others.
 *
 * Guarantee: no point of the box is lost at which, for some parameters, every output is defined and
 * lies in its target.
 *
 * Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapter 10.
 */
export function hullConsistency(
  formula: Formula,
  parameters: Float64Array = new Float64Array(),
): HullConsistency {
  const { inputs, outputs, nodes } = formula;
  const size = 2 * inputs.length - parameters.length;
  const varies = dependsOn(formula);
  const unknowns = nodes.flatMap((node, id) =>
    node.op === "input" && 2 * node.index < size ? [{ id, index: node.index }] : [],
  );
  // Slots: the inputs, the targets, the ranges.
  const [targetsAt, rangesAt] = [inputs.length, inputs.length + outputs.length];
  const sweep = <T>(
    ops: Operations<T>,
    trace: (inputs: T[]) => T[],
    load: (slot: number) => T,
    store: (slot: number, x: T) => void,
  ): T[] => {
    const forward = trace(inputs.map((_, k) => load(k)));
    const targets = outputs.map((_, k) => load(targetsAt + k));
    const value = sweepBack(formula, varies, ops, forward, targets);
    for (const { id, index } of unknowns) store(index, value[id]);
    for (const [k, id] of outputs.entries()) store(rangesAt + k, value[id]);
    return value;
  };
  const slots = rangesAt + outputs.length;
  const generated = (): [Float64Array, () => number] | undefined => {
    const writer = new KernelWriter();
    const emitter = new IntervalEmitter(writer);
    const first = writer.reserve(slots);
    sweep<Vector>(
      emitter,
      (values) => emitter.trace(formula, values),
      (slot) => emitter.load(first + slot),
      (slot, x) => emitter.store(first + slot, x),
    );
    writer.endFunction();
    const kernel = writer.instantiate();
    return kernel && [kernel.memory.subarray(2 * first, 2 * (first + slots)), kernel.functions[0]];
  };
  const interpreted = (): [Float64Array, () => number] => {
    const memory = new Float64Array(2 * slots);
    const [ops, trace] = [immediate(), tracer(formula, sets.intervalArithmetic)];
    const load = (slot: number): sets.Interval =>
      ops.constant({ lo: memory[2 * slot], hi: memory[2 * slot + 1] });
    const store = (slot: number, { lo, hi }: Bounds): void => memory.set([lo, hi], 2 * slot);
    return [memory, () => Number(sweep(ops, trace, load, store).some(sets.isEmpty))];
  };
  const [memory, run] = (nodes.length <= MAX_COMPILED_NODES && generated()) || interpreted();
  memory.set(parameters, size);
  return {
    targets: memory.subarray(2 * targetsAt, 2 * rangesAt),
    ranges: memory.subarray(2 * rangesAt),
    narrow(box) {
      for (let k = 0; k < size; k++) memory[k] = box[k];
      if (run() !== 0) return false;
      for (let k = 0; k < size; k++) box[k] = memory[k];
      return true;
    },
  };
}
