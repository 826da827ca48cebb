import { isEncloseError, parseDecimal, type Rational } from "@enclose/core";
import type { NodeId } from "../graph.js";
import { GraphBuilder } from "../graph-builder.js";
import {
  type Loop,
  MAX_DEPTH,
  type Reference,
  type Span,
  type Syntax,
} from "./expression-parser.js";
import { builtins } from "./functions.js";
import { closest } from "./suggest.js";
import { fail, shorten, type Token } from "./tokens.js";

/** The most passes of a loop, nested loops multiplied. */
const MAX_PASSES = 1_000_000;
/** The most terms that a model may expand to. Shared nodes count each time they are written. */
const MAX_TERMS = 10_000_000;

/**
 * Bounds the recursion, in pairs of stack frames. One level of brackets takes at most 7: a sum, a
 * product, a power and a series. Only calls of the model's own functions can go past that.
 */
const MAX_STACK = 7 * MAX_DEPTH;

const OPERATORS = { "+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow" } as const;

/** The values of loop indices and function arguments. */
export type Locals = ReadonlyMap<string, NodeId>;

/** The name of one element, such as `a[1,2]`. */
export function elementName(name: string, indices: readonly number[]): string {
  return indices.length > 0 ? `${name}[${indices}]` : name;
}

/** Gives the errors of `work` a place, if they have none. */
export function placed<T>(at: Token, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (isEncloseError(error) && !error.place.line) fail(error.code, error.detail, at);
    throw error;
  }
}

/** The names in force, and the translation of expressions into nodes. */
export class Scope {
  readonly graph = new GraphBuilder();
  readonly values = new Map<string, NodeId>();
  readonly states = new Set<string>();
  readonly builtins = builtins(this.graph);
  readonly functions = new Map<string, { formals: readonly Token[]; body: Syntax }>();
  private readonly literals = new Map<Token, NodeId>();
  private euler?: NodeId;
  private passes = 1;
  private terms = 0;
  private depth = 0;

  /** `missing` gives the node of a name that is not in force, or refuses it, or leaves it unknown. */
  constructor(
    private readonly missing: (name: string, use: Reference) => NodeId | undefined,
    private readonly remedy = "declare it with const, param, let or var",
  ) {}

  lower(syntax: Syntax, locals: Locals): NodeId {
    this.spend(syntax.at);
    const weight = syntax.kind === "series" ? 4 : syntax.kind === "reference" ? 2 : 1;
    this.depth += weight;
    if (this.depth > MAX_STACK) {
      fail("limit-exceeded", "functions nest too deep here; none may call itself", syntax.at);
    }
    const node = this.translate(syntax, locals);
    this.depth -= weight;
    return node;
  }

  whole(syntax: Syntax, locals: Locals, what: string): number {
    const value = this.graph.rational(this.lower(syntax, locals));
    if (value?.den !== 1n) {
      fail("invalid-model", `${what} must be a constant whole number`, syntax.at);
    }
    const n = Number(value.num);
    if (!Number.isSafeInteger(n)) fail("limit-exceeded", `${what} is too large`, syntax.at);
    return n;
  }

  /** Calls `visit` with each whole number of a span. */
  count(span: Span, locals: Locals, visit: (index: number) => void): void {
    const from = this.whole(span.from, locals, "an index");
    const to = this.whole(span.to, locals, "an index");
    const outer = this.passes;
    this.passes *= Math.max(to - from + 1, 1);
    if (this.passes > MAX_PASSES) {
      const detail = `the range ${from}..${to}, with any around it, has more than ${MAX_PASSES} elements`;
      fail("limit-exceeded", detail, span.from.at);
    }
    for (let index = from; index <= to; index++) {
      this.spend(span.from.at);
      visit(index);
    }
    this.passes = outer;
  }

  /** Calls `visit` for each pass of nested loops. */
  repeat(loops: readonly Loop[], locals: Locals, visit: (locals: Locals) => void): void {
    if (loops.length === 0) {
      visit(locals);
      return;
    }
    const [loop, ...inner] = loops;
    const within = new Map(locals);
    this.count(loop, locals, (index) => {
      within.set(loop.at.text, this.graph.constant(index));
      this.repeat(inner, within, visit);
    });
  }

  /** The name that a reference spells, with its indices worked out and without its primes. */
  element({ at, indices }: Reference, locals: Locals): string {
    const values = indices.map((index) => this.whole(index, locals, "an index"));
    return elementName(at.text, values);
  }

  private spend(at: Token): void {
    if (++this.terms > MAX_TERMS) {
      fail("limit-exceeded", `the model expands to more than ${MAX_TERMS} terms`, at);
    }
  }

  private translate(syntax: Syntax, locals: Locals): NodeId {
    const { graph } = this;
    const { at } = syntax;
    switch (syntax.kind) {
      case "number": {
        const node =
          this.literals.get(at) ??
          placed(at, () => graph.constant(parseDecimal(at.text) as Rational));
        this.literals.set(at, node);
        return node;
      }
      case "negate":
        return graph.neg(this.lower(syntax.operand, locals));
      case "list":
        return fail(
          "syntax",
          'square brackets make a table or a range after "in"; group with ( )',
          at,
        );
      case "series": {
        const op = at.text === "sum" ? "add" : "mul";
        let total = graph.constant(op === "add" ? 0 : 1);
        this.repeat([syntax.loop], locals, (inner) => {
          total = graph.binary(op, total, this.lower(syntax.body, inner));
        });
        return total;
      }
      case "chain": {
        let total = this.lower(syntax.first, locals);
        for (const [operator, operand] of syntax.rest) {
          const op = OPERATORS[operator.text as keyof typeof OPERATORS];
          const [right, base] = [this.lower(operand, locals), graph.nodes[total]];
          const isE = op === "pow" && base.op === "exp" && base.a === graph.constant(1);
          total = placed(operator, () =>
            isE ? graph.unary("exp", right) : graph.binary(op, total, right),
          );
        }
        return total;
      }
      case "reference":
        return syntax.call ? this.call(syntax, syntax.call, locals) : this.value(syntax, locals);
    }
  }

  private value(use: Reference, locals: Locals): NodeId {
    const name = this.element(use, locals) + "'".repeat(use.primes);
    const known = locals.get(name) ?? this.values.get(name);
    if (known !== undefined) return known;
    if (name === "pi") return this.graph.pi();
    if (name === "e" && this.euler !== undefined) return this.euler;
    const supplied = this.missing(name, use);
    if (supplied !== undefined) return supplied;
    if (name === "e") {
      this.euler = this.graph.unary("exp", this.graph.constant(1));
      return this.euler;
    }
    return fail(
      "unknown-name",
      `${shorten(name)} is not defined; ${this.advise(name, use, locals)}`,
      use.at,
    );
  }

  private advise(name: string, { at, primes }: Reference, locals: Locals): string {
    const base = at.text;
    if (this.builtins.has(base) || this.functions.has(base)) return `call it as ${base}(x)`;
    if (/^inf(inity)?$/i.test(name)) return "it may only be an end of a range";
    if (primes > 0) return "only derivatives below the order of their equation can be used";
    const names = [...locals.keys(), ...this.values.keys(), "pi"];
    const elements = names.filter((other) => other.startsWith(`${base}[`) && !other.endsWith("'"));
    if (elements.length > 0) return `${base} runs from ${elements[0]} to ${elements.at(-1)}`;
    if (names.includes(base)) return `${base} takes no index`;
    const indexed = name.replace(/_?(\d{1,9})$/, "[$1]");
    const near = this.values.has(indexed) ? indexed : closest(name, names);
    if (near) return `did you mean ${near}?`;
    if (name.length === 2 && names.includes(name[0]) && names.includes(name[1])) {
      return `did you mean ${name[0]}*${name[1]}?`;
    }
    if (/^d.$/.test(name)) return `write a derivative as ${name[1]}' = …`;
    return this.remedy;
  }

  private call(use: Reference, args: readonly Syntax[], locals: Locals): NodeId {
    const { at } = use;
    const name = at.text;
    const plain = use.indices.length === 0 && use.primes === 0;
    const [own, builtin] = plain ? [this.functions.get(name), this.builtins.get(name)] : [];
    const arity = own?.formals.length ?? builtin?.arity;
    if (arity === undefined) return this.notFunction(use, args, locals);
    if (arity === "many" ? args.length < 2 : args.length !== arity) {
      const wanted =
        arity === 1 ? "1 argument" : `${arity === "many" ? "2 or more" : arity} arguments`;
      fail("syntax", `${name} takes ${wanted}, not ${args.length}`, at);
    }
    const nodes: NodeId[] = [];
    for (const arg of args) nodes.push(this.lower(arg, locals));
    if (own) return this.lower(own.body, new Map(own.formals.map((f, k) => [f.text, nodes[k]])));
    return placed(at, () => builtin?.apply(nodes) as NodeId);
  }

  private notFunction(use: Reference, args: readonly Syntax[], locals: Locals): NodeId {
    const name = this.element(use, locals);
    // A state may be written x(t).
    if (this.states.has(name) && args.length === 1 && isTime(args[0])) {
      return this.value(use, locals);
    }
    const shown = shorten(name);
    if (this.values.has(name) || locals.has(name) || name === "pi") {
      fail("syntax", `${shown} is not a function; write ${shown}*(…) for a product`, use.at);
    }
    const near = closest(name, [...this.builtins.keys(), ...this.functions.keys(), "sum", "prod"]);
    const guess =
      this.states.size > 0
        ? `a state needs an equation, ${shown}' = …`
        : `for a product write ${shown}*(…)`;
    const advice = near ? `did you mean ${near}?` : guess;
    return fail("unknown-name", `there is no function ${shown}; ${advice}`, use.at);
  }
}

/** Whether the expression is just `t`. */
export function isTime(syntax: Syntax): boolean {
  return syntax.kind === "reference" && syntax.at.text === "t" && syntax.indices.length === 0;
}
