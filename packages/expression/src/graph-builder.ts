import { EncloseError, type Rational, rationalOf } from "@enclose/core";
import {
  bitsOf,
  foldBinary,
  foldPower,
  foldUnary,
  integer,
  lowestTerms,
  MAX_FOLDED_BITS,
} from "./exact.js";
import {
  type BinaryOp,
  type Formula,
  type Graph,
  type Node,
  type NodeId,
  type Operation,
  operands,
  reachable,
  select,
  type UnaryOp,
} from "./graph.js";

const MAX_NODES = 2_000_000;
const MAX_EXPONENT = 2 ** 31 - 1;

/** Constants this short always fold. Longer ones draw on an allowance, which bounds the time. */
const SHORT_BITS = 256;
const LONG_BITS_ALLOWANCE = 1e7;

/** The total length of the constants, too long to fold, that a graph may be given. */
const MAX_CONSTANT_BITS = 1e8;

const PARTIAL = /^(div|pow|atan2|sqrt|log|log1p|tan|asin|acos|acosh|atanh|dabs|dsign)$/;
const COMMUTATIVE = /^(add|mul|min|max)$/;

/**
 * Makes a graph, sharing equal nodes and folding constants exactly.
 *
 * Guarantee: each node has the value and the domain of the operation asked for. So `0·log(x)`,
 * `x/x` and `√x − √x` stay as written.
 */
export class GraphBuilder implements Graph {
  readonly nodes: Node[] = [];
  readonly inputs: string[] = [];
  private readonly ids = new Map<string, NodeId>();
  /** Whether each node has one value at every input, so that it may be dropped. */
  private readonly total: boolean[] = [];
  /** About how long each constant is, unless it is short. */
  private readonly bits = new Map<NodeId, number>();
  /** The nodes that might be rational constants, but were too long to work out. */
  private readonly unfolded = new Set<NodeId>();
  private constantBits = 0;
  private allowance = LONG_BITS_ALLOWANCE;

  /** `inputs` fixes the order of the first inputs. */
  constructor(inputs: readonly string[] = []) {
    for (const name of inputs) this.input(name);
  }

  input(name: string): NodeId {
    const key = `$${name}`;
    return (
      this.ids.get(key) ?? this.intern(key, { op: "input", index: this.inputs.push(name) - 1 })
    );
  }

  /** A number is that double. */
  constant(x: number | Rational): NodeId {
    return this.reduced(typeof x === "number" ? rationalOf(x) : lowestTerms(x));
  }

  pi(): NodeId {
    return this.intern("pi", { op: "pi" });
  }

  /** The value of a node that is a rational constant. */
  rational(id: NodeId): Rational | undefined {
    const node = this.nodes[id];
    return node.op === "const" ? node.value : undefined;
  }

  add(a: NodeId, b: NodeId): NodeId {
    return this.binary("add", a, b);
  }

  sub(a: NodeId, b: NodeId): NodeId {
    return this.binary("sub", a, b);
  }

  mul(a: NodeId, b: NodeId): NodeId {
    return this.binary("mul", a, b);
  }

  div(a: NodeId, b: NodeId): NodeId {
    return this.binary("div", a, b);
  }

  neg(a: NodeId): NodeId {
    return this.unary("neg", a);
  }

  unary(op: UnaryOp, a: NodeId): NodeId {
    const node = this.nodes[a];
    if (node.op === "const") {
      if (op !== "neg" && !this.mayFold(this.lengthOf(a))) return this.tooLong({ op, a });
      const value = foldUnary(op, node.value);
      if (value) return this.reduced(value);
      if (op === "sqr") return this.tooLong({ op, a });
    }
    if (node.op === "neg" && op === "neg") return node.a;
    if (node.op === "neg" && (op === "sqr" || op === "abs")) return this.unary(op, node.a);
    return this.verbatim({ op, a });
  }

  /** `pow` with a constant whole exponent becomes an integer power, defined for negative bases too. */
  binary(op: BinaryOp, a: NodeId, b: NodeId): NodeId {
    const [x, y] = [this.rational(a), this.rational(b)];
    const long = x && y && !this.mayFold(this.lengthOf(a) + this.lengthOf(b));
    const value = x && y && !long && foldBinary(op, x, y);
    if (value) return this.reduced(value);
    const simpler = this.simplify(op, a, b);
    if (simpler !== undefined) return simpler;
    // A real power would leave out the values that a whole exponent gives at negative bases.
    if (op === "pow" && this.unfolded.has(b) && !(x && x.num > 0n)) {
      const detail = "this exponent is too long to tell whether it is whole";
      throw new EncloseError("limit-exceeded", `${detail}; for a real power write exp(y*log(x))`);
    }
    if (b < a && COMMUTATIVE.test(op)) [a, b] = [b, a];
    return long ? this.tooLong({ op, a, b }) : this.verbatim({ op, a, b });
  }

  pown(a: NodeId, n: number): NodeId {
    if (!(Number.isInteger(n) && Math.abs(n) <= MAX_EXPONENT)) {
      throw new EncloseError(
        "limit-exceeded",
        `an integer power must lie within ±${MAX_EXPONENT}, not ${n}`,
      );
    }
    if (n === 0) return this.add(this.constant(1), this.mul(this.constant(0), a));
    if (n === 1) return a;
    if (n === 2) return this.unary("sqr", a);
    const x = this.rational(a);
    const value = x && this.lengthOf(a) <= MAX_FOLDED_BITS ? foldPower(x, n) : undefined;
    if (value && this.mayFold(bitsOf(value))) return this.reduced(value);
    return x?.num ? this.tooLong({ op: "pown", a, n }) : this.verbatim({ op: "pown", a, n });
  }

  /**
   * Copies what `roots` need from another graph, and gives their new ids. `input` says what stands
   * for each of its inputs, so this substitutes and composes. By default names are kept.
   */
  include(
    graph: Graph,
    roots: readonly NodeId[],
    input: (name: string, index: number) => NodeId = (name) => this.input(name),
  ): NodeId[] {
    const needed = reachable(graph, roots);
    const ids = new Int32Array(needed.length);
    const copy = (node: Node): NodeId => {
      if (node.op === "const") return this.constant(node.value);
      if (node.op === "pi") return this.pi();
      if (node.op === "input") return input(graph.inputs[node.index], node.index);
      if (node.op === "pown") return this.pown(ids[node.a], node.n);
      if (!("b" in node)) return this.unary(node.op, ids[node.a]);
      // A real power keeps its domain, even if its exponent has become a whole number.
      const [a, b] = [ids[node.a], ids[node.b]];
      return node.op === "pow" ? this.verbatim({ op: "pow", a, b }) : this.binary(node.op, a, b);
    };
    for (let id = 0; id < needed.length; id++) if (needed[id]) ids[id] = copy(graph.nodes[id]);
    return roots.map((root) => ids[root]);
  }

  /** An operation as it stands, with no folding: `pow` keeps its domain whatever the exponent. */
  verbatim(node: Operation): NodeId {
    const second = "b" in node ? ` ${node.b}` : "n" in node ? ` ${node.n}` : "";
    const id = this.intern(`${node.op} ${node.a}${second}`, node);
    if (this.unfolded.size > 0) {
      const rest = operands(node).filter((x) => !this.rational(x));
      if (rest.length > 0 && rest.every((x) => this.unfolded.has(x))) this.unfolded.add(id);
    }
    return id;
  }

  /** The formula for `outputs`, by default with all inputs made so far. */
  formula(outputs: readonly NodeId[], inputs: readonly string[] = this.inputs): Formula {
    return select(this, outputs, inputs);
  }

  private simplify(op: BinaryOp, a: NodeId, b: NodeId): NodeId | undefined {
    const [left, right] = [this.nodes[a], this.nodes[b]];
    const is = (node: Node, n: bigint): boolean =>
      node.op === "const" && node.value.den === 1n && node.value.num === n;
    switch (op) {
      case "add":
        if (is(left, 0n)) return b;
        if (is(right, 0n)) return a;
        if (right.op === "neg") return this.sub(a, right.a);
        return left.op === "neg" ? this.sub(b, left.a) : undefined;
      case "sub":
        if (is(right, 0n)) return a;
        if (is(left, 0n)) return this.neg(b);
        if (a === b) return this.mul(this.reduced(integer(0)), a);
        return right.op === "neg" ? this.add(a, right.a) : undefined;
      case "mul":
        if (is(left, 1n) || (is(right, 0n) && this.total[a])) return b;
        if (is(right, 1n) || (is(left, 0n) && this.total[b])) return a;
        if (is(left, -1n)) return this.neg(b);
        if (is(right, -1n)) return this.neg(a);
        return a === b ? this.unary("sqr", a) : undefined;
      case "div":
        if (is(right, 1n)) return a;
        return is(right, -1n) ? this.neg(a) : undefined;
      case "pow":
        if (right.op !== "const") return undefined;
        if (right.value.den === 1n) return this.wholePower(a, right.value.num);
        return right.value.num * 2n === right.value.den ? this.unary("sqrt", a) : undefined;
      case "min":
      case "max":
        return a === b ? a : undefined;
      default:
        return undefined;
    }
  }

  /** Past the limit of `pown`, an even power is a real power of the absolute value. */
  private wholePower(a: NodeId, n: bigint): NodeId {
    if (Math.abs(Number(n)) <= MAX_EXPONENT) return this.pown(a, Number(n));
    const odd = n & 1n;
    const [size, b] = [this.unary("abs", a), this.reduced(integer(n - odd))];
    const even = this.verbatim({ op: "pow", a: size, b });
    if (this.rational(a)) this.unfolded.add(even);
    return odd ? this.mul(a, even) : even;
  }

  private tooLong(node: Operation): NodeId {
    const id = this.verbatim(node);
    this.unfolded.add(id);
    return id;
  }

  private mayFold(bits: number): boolean {
    if (bits <= SHORT_BITS) return true;
    if (bits > MAX_FOLDED_BITS) return false;
    this.allowance -= bits;
    return this.allowance >= 0;
  }

  private reduced(value: Rational): NodeId {
    const key = `#${value.num.toString(32)}/${value.den.toString(32)}`;
    const id = this.intern(key, { op: "const", value });
    const bits = 5 * key.length;
    if (bits <= SHORT_BITS) return id;
    this.bits.set(id, bits);
    if (bits > MAX_FOLDED_BITS) this.constantBits += bits;
    if (this.constantBits > MAX_CONSTANT_BITS) {
      throw new EncloseError(
        "limit-exceeded",
        `the constants take more than ${MAX_CONSTANT_BITS} bits`,
      );
    }
    return id;
  }

  private lengthOf(constant: NodeId): number {
    return this.bits.get(constant) ?? 0;
  }

  private isTotal(node: Node): boolean {
    if (node.op === "div" && this.rational(node.b)?.num) return this.total[node.a];
    if (PARTIAL.test(node.op) || (node.op === "pown" && node.n < 0)) return false;
    return operands(node).every((id) => this.total[id]);
  }

  private intern(key: string, node: Node): NodeId {
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    if (this.nodes.length >= MAX_NODES) {
      throw new EncloseError("limit-exceeded", `a graph may have at most ${MAX_NODES} operations`);
    }
    this.total.push(this.isTotal(node));
    this.ids.set(key, this.nodes.length);
    return this.nodes.push(node) - 1;
  }
}
