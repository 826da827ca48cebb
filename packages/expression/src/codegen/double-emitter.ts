import { doubleArithmetic } from "../double-arithmetic.js";
import type { Graph, Operation } from "../graph.js";
import { binaryPower, operation, traceSymbolically } from "../interpreter.js";
import type { Host, KernelWriter, Vector } from "./kernel-writer.js";

const INSTRUCTION = /^(add|sub|mul|div|min|max|neg|abs|sqrt)$/;

function operate(writer: KernelWriter, node: Operation, args: Vector[]): Vector {
  const instruction = (op: string, ...xs: Vector[]): Vector =>
    writer.step(`(f64x2.${op} (local.get $a)${xs.length > 1 ? " (local.get $b)" : ""})`, ...xs);
  const mul = (x: Vector, y: Vector): Vector => instruction("mul", x, y);
  if (INSTRUCTION.test(node.op)) return instruction(node.op, ...args);
  if (node.op === "sqr") return mul(args[0], args[0]);
  if (node.op === "pown") {
    const power = binaryPower(args[0], Math.abs(node.n), mul, (x) => mul(x, x));
    return node.n > 0 ? power : instruction("div", writer.constant(1), power);
  }
  const apply = operation(node, doubleArithmetic);
  const host: Host = (memory) => {
    memory[0] = apply(memory[0], memory[2]);
  };
  return splat(writer, writer.call(`${node.op} of doubles`, host, args)[0], 0);
}

/** One lane of `x`, in both. */
export function splat(writer: KernelWriter, x: Vector, lane: number): Vector {
  return writer.step(`(f64x2.splat (f64x2.extract_lane ${lane} (local.get $a)))`, x);
}

/**
 * Evaluates every node of a graph in doubles, each held in both lanes of a vector. The results are
 * those of the interpreter with `doubleArithmetic`, to the bit.
 */
export function traceDoubles(
  writer: KernelWriter,
  graph: Graph,
  inputs: readonly Vector[],
): Vector[] {
  return traceSymbolically(
    graph,
    inputs,
    doubleArithmetic,
    (x) => writer.constant(x),
    (node, args) => operate(writer, node, args),
  );
}
