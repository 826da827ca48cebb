import type { NodeId } from "../graph.js";
import type { Named, State } from "../model.js";
import type { Reference, Syntax } from "./expression-parser.js";
import { elementName, isTime, type Locals, Scope } from "./scope.js";
import { type Definition, KEYWORDS, type Statement, type Target } from "./statement-parser.js";
import { fail, type Token } from "./tokens.js";

/** The left side, if the statement has the form `x' = …` or `x'(t) = …`. */
export function derivativeIn(statement: Statement): Reference | undefined {
  if (statement.kind !== "relation") return undefined;
  const { left, links } = statement;
  if (left.kind !== "reference" || left.primes === 0 || links.length !== 1) return undefined;
  return links[0][0].text === "=" && (!left.call || isTime(left.call[0])) ? left : undefined;
}

/** The names that a model declares, each at most once. */
export class Declarations {
  readonly scope: Scope = new Scope((name, use) => this.missing(name, use));
  readonly definitions: Named[] = [];
  readonly states = new Map<string, State>();
  readonly unknowns = new Set<string>();
  time?: string;
  private readonly lines = new Map<string, number>();

  constructor(private readonly statements: readonly Statement[]) {}

  private missing(name: string, use: Reference): NodeId | undefined {
    const base = use.at.text;
    const names = (s: Statement): Token[] => {
      if ("targets" in s) return s.targets.map(({ at }) => at);
      if ("target" in s) return s.kind === "next" || s.formals ? [] : [s.target.at];
      return derivativeIn(s) ? [s.at] : [];
    };
    const later =
      !this.lines.has(base) &&
      this.statements.find((s) => names(s).some(({ text }) => text === base));
    if (later) {
      const advice =
        "a definition may use only earlier ones, and const and index ranges only const";
      fail(
        "unknown-name",
        `${name} is declared on line ${later.at.line} but has no value here; ${advice}`,
        use.at,
      );
    }
    if (name !== "t" || this.lines.has("t") || this.states.size === 0) return undefined;
    this.time = name;
    this.scope.values.set(name, this.scope.graph.input(name));
    return this.scope.graph.input(name);
  }

  private claim(name: string, at: Token): void {
    if (at.text === "pi" || KEYWORDS.includes(at.text)) {
      fail("invalid-model", `${at.text} is a reserved word; choose another name`, at);
    }
    if (this.scope.values.has(name) || this.scope.functions.has(name)) {
      fail("invalid-model", `${name} is already declared on line ${this.lines.get(name)}`, at);
    }
    this.lines.set(name, at.line).set(at.text, at.line);
  }

  private bind(name: string, node: NodeId, at: Token): Named {
    this.claim(name, at);
    this.scope.values.set(name, node);
    return { name, node, line: at.line };
  }

  elements(
    { at, spans }: Target,
    locals: Locals,
    visit: (indices: number[]) => void,
    outer: number[] = [],
  ): void {
    if (outer.length === spans.length) visit(outer);
    else
      this.scope.count(spans[outer.length], locals, (i) =>
        this.elements({ at, spans }, locals, visit, [...outer, i]),
      );
  }

  define(statement: Statement, locals: Locals): void {
    const { target, formals, value } = statement as Definition;
    const { at } = target;
    if (formals) {
      this.claim(at.text, at);
      const twice = formals.find(({ text }, k) => formals.findIndex((f) => f.text === text) < k);
      if (twice) fail("invalid-model", `the argument ${twice.text} is named twice`, twice);
      this.scope.functions.set(at.text, { formals, body: value });
      return;
    }
    if (value.kind === "list" && target.spans.some(({ from, to }) => from !== to)) {
      fail("syntax", `a table counts from 1 and takes no range; write ${at.text} = […]`, at);
    }
    const store = (indices: number[], item: Syntax): void => {
      if (item.kind === "list") {
        for (const [k, inner] of item.items.entries()) store([...indices, k + 1], inner);
      } else {
        this.definitions.push(
          this.bind(elementName(at.text, indices), this.scope.lower(item, locals), at),
        );
      }
    };
    this.elements(target, locals, (indices) => store(indices, value));
  }

  declare(statement: Statement, locals: Locals): void {
    const { graph } = this.scope;
    if ("targets" in statement) {
      for (const target of statement.targets) {
        this.elements(target, locals, (indices) => {
          const name = elementName(target.at.text, indices);
          this.bind(name, graph.input(name), target.at);
          if (statement.kind === "var") this.unknowns.add(name);
        });
      }
      return;
    }
    const left = derivativeIn(statement) as Reference;
    const base = this.scope.element(left, locals);
    if (base === "t") fail("invalid-model", "t is the time; choose another name", left.at);
    this.scope.states.add(base);
    const chain = Array.from({ length: left.primes }, (_, order) => {
      const name = base + "'".repeat(order);
      return this.bind(name, graph.input(name), left.at);
    });
    // The last derivative is a placeholder until its equation is read.
    for (const [k, state] of chain.entries()) {
      this.states.set(state.name, { ...state, derivative: (chain[k + 1] ?? state).node });
    }
  }
}
