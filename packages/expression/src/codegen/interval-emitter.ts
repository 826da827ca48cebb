import type { Bounds } from "@enclose/core";
import { ufp } from "@enclose/eft";
import { div, entire, interval, intervalArithmetic } from "@enclose/interval-nearest";
import { simdFunctions } from "@enclose/interval-nearest/bulk";
import * as endpoints from "@enclose/interval-nearest/endpoints";
import { type Graph, type NodeId, type Operation, operands } from "../graph.js";
import { binaryPower, traceSymbolically } from "../interpreter.js";
import { type Comparison, conditions, REGULARITIES, type Side } from "../regularity.js";
import { intervalSteps } from "./interval-steps.js";
import type { Host, KernelWriter, Vector } from "./kernel-writer.js";

/** A comparison as text, for a step whose operands are `a`, `b` and the node itself. */
function comparisonText([left, relation, right]: Comparison): string {
  const end = (side: Side, lane: number): string => {
    if (typeof side === "number") return `(f64.const ${String(side).replace("Infinity", "inf")})`;
    const stored = `(f64x2.extract_lane ${lane} (local.get $${side === "self" ? "c" : side}))`;
    return lane === 0 ? `(f64.neg ${stored})` : stored;
  };
  return `(f64.${relation === ">" ? "gt" : "ge"} ${end(left, 0)} ${end(right, 1)})`;
}

/**
 * Writes interval arithmetic into a kernel. Each interval is one vector, `[−lo, hi]`.
 *
 * Guarantee: each result contains that of IEEE 1788, for unbounded operands too. No interval is ever
 * empty: where one would be, the generated function stops and returns 1. Sums are the tightest.
 * Products and roots are one double wider at most, and keep their sign and any exact zero; below
 * 2^-969 they are good to 2^-1021 only. A quotient is a product with the reciprocal.
 */
export class IntervalEmitter {
  private readonly text = intervalSteps();
  private readonly known = new Map<Vector, Bounds>();

  constructor(readonly writer: KernelWriter) {}

  constant({ lo, hi }: Bounds): Vector {
    if (!(lo <= hi)) return this.writer.step(this.text.read, this.writer.constant(lo, hi));
    const x = this.writer.constant(-lo, hi);
    this.known.set(x, { lo, hi });
    return x;
  }

  /** Reads `lo, hi` from a slot, and stops unless they make a nonempty interval. */
  load(slot: number): Vector {
    return this.writer.step(this.text.read, this.writer.load(slot));
  }

  /** Writes `lo, hi` to a slot. */
  store(slot: number, x: Vector): void {
    this.writer.store(slot, this.writer.step(this.text.write, x));
  }

  /** An operation that is one step. */
  apply(op: "neg" | "abs" | "sqrt" | "sign" | "dabs" | "dsign", x: Vector): Vector;
  apply(op: "add" | "sub" | "min" | "max" | "hull" | "intersection", x: Vector, y: Vector): Vector;
  apply(op: keyof ReturnType<typeof intervalSteps>, ...operands: Vector[]): Vector {
    return this.writer.step(this.text[op], ...operands);
  }

  mul(x: Vector, y: Vector): Vector {
    const { writer, text } = this;
    if (this.known.has(x)) [x, y] = [y, x];
    let { lo, hi } = this.known.get(y) ?? entire();
    if (!((lo > 0 && hi < Infinity) || (hi < 0 && lo > -Infinity)))
      return writer.step(text.mul, x, y);
    if (hi < 0) [x, lo, hi] = [this.apply("neg", x), -hi, -lo];
    if (lo === hi && lo >= 1 && ufp(lo) === lo)
      return writer.step(text.scaleExactly, x, writer.constant(lo));
    return writer.step(text.scale, x, writer.constant(lo), writer.constant(hi));
  }

  div(x: Vector, y: Vector): Vector {
    const divisor = this.known.get(y);
    return this.mul(x, divisor ? this.constant(div(interval(1), divisor)) : this.pown(y, -1));
  }

  /** `x^n` for a whole `n` other than 0. */
  pown(x: Vector, n: number): Vector {
    const { writer, text } = this;
    if (n < 0) return writer.step(text.reciprocal, this.pown(x, -n));
    // An odd power acts on each lane alone, as −(lo^n) = (−lo)^n. So does any power of |x|.
    const product = (p: Vector, q: Vector): Vector => writer.step(text.signedProduct, p, q);
    return binaryPower(n % 2 ? x : this.apply("abs", x), n, product, (p) => product(p, p));
  }

  /** The hull of the members of `x` whose size lies in `c`. */
  absRev(c: Vector, x: Vector): Vector {
    const size = this.apply("intersection", c, this.constant({ lo: 0, hi: Infinity }));
    return this.writer.step(this.text.meetEither, x, size, this.apply("neg", size));
  }

  /** Encloses the members of `x` that give a member of `c` when multiplied by some member of `b`. */
  mulRev(b: Vector, c: Vector, x: Vector): Vector {
    return this.writer.step(this.text.mulRev, b, c, x);
  }

  /** Calls JavaScript, which finds and leaves `lo, hi` pairs at the start of memory, unless `quick` answers. */
  call(
    name: string,
    host: Host,
    operands: readonly Vector[],
    count = 1,
    quick?: WebAssembly.ImportValue,
  ): Vector[] {
    const { writer, text } = this;
    const pairs = operands.map((x) => writer.step(text.write, x));
    return writer.call(name, host, pairs, count, quick).map((x) => writer.step(text.read, x));
  }

  /** Evaluates every node of a graph. Constant parts are worked out now. */
  trace(graph: Graph, inputs: readonly Vector[]): Vector[] {
    const operate = (node: Operation, [x, y]: Vector[]): Vector => this.operate(node, x, y);
    return traceSymbolically(graph, inputs, intervalArithmetic, (x) => this.constant(x), operate);
  }

  /**
   * How regular `roots` are, given the {@link trace} of their graph. Both lanes of the result hold
   * a position in `REGULARITIES`.
   */
  regularity(graph: Graph, roots: readonly NodeId[], values: readonly Vector[]): Vector {
    let level = this.writer.constant(REGULARITIES.length - 1);
    conditions(graph, roots).forEach((list, id) => {
      const [a, b = a] = operands(graph.nodes[id]);
      for (const { anyOf, otherwise } of list) {
        const holds = anyOf.map(comparisonText).reduce((p, q) => `(i32.or ${p} ${q})`);
        const cap = `(f64x2.splat (f64.const ${REGULARITIES.indexOf(otherwise)}))`;
        const text = `(if (i32.eqz ${holds}) (then (local.set $d (f64x2.pmin (local.get $d) ${cap})))) (local.get $d)`;
        level = this.writer.step(text, values[a], values[b], values[id], level);
      }
    });
    return level;
  }

  private operate(node: Operation, x: Vector, y: Vector): Vector {
    const { op } = node;
    switch (op) {
      case "mul":
      case "div":
        return this[op](x, y);
      case "sqr":
        return this.pown(x, 2);
      case "pown":
        return this.pown(x, node.n);
      case "add":
      case "sub":
      case "min":
      case "max":
        return this.apply(op, x, y);
      case "neg":
      case "abs":
      case "sqrt":
      case "sign":
      case "dabs":
      case "dsign":
        return this.apply(op, x);
    }
    // A model may call any function, so the whole table is needed.
    const table = endpoints;
    if (op === "pow" || op === "atan2") {
      const into = table[`${op}Into`];
      return this.call(op, (m) => into(m, 0, m[0], m[1], m[2], m[3]), [x, y])[0];
    }
    const into = table[`${op}Into`];
    const inSimd = op === "exp" || op === "log" || op === "sin" || op === "cos";
    const quick = inSimd ? simdFunctions()?.[op] : undefined;
    return this.call(op, (m) => into(m, 0, m[0], m[1]), [x], 1, quick)[0];
  }
}
