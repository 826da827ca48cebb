import { compare } from "../exact.js";
import { dependsOn, type NodeId } from "../graph.js";
import type {
  Constraint,
  Control,
  Model,
  Named,
  Objective,
  Parameter,
  Range,
  State,
  Variable,
} from "../model.js";
import { Declarations, derivativeIn } from "./declarations.js";
import type { Reference, Syntax } from "./expression-parser.js";
import { elementName, isTime, type Locals, placed, type Scope } from "./scope.js";
import type {
  Declaration,
  Definition,
  RangeSyntax,
  Relation,
  Statement,
} from "./statement-parser.js";
import { fail, type Token } from "./tokens.js";

/** The most pieces of a control. */
export const MAX_PIECES = 10_000;

/** Reads a range whose ends may be `-inf` and `inf`. */
export function lowerRange(scope: Scope, [from, to]: RangeSyntax, locals: Locals): Range {
  const infinite = (end: Syntax): boolean =>
    end.kind === "reference" &&
    /^inf(inity)?$/i.test(end.at.text) &&
    !scope.values.has(end.at.text);
  const lo =
    from.kind === "negate" && infinite(from.operand) && from !== to
      ? undefined
      : scope.lower(from, locals);
  if (from === to) return { lo, hi: lo };
  const hi = infinite(to) ? undefined : scope.lower(to, locals);
  const [x, y] = [lo, hi].map((end) => (end === undefined ? end : scope.graph.rational(end)));
  if (x && y && compare(x, y) > 0) {
    fail("invalid-model", "this range is empty; write its lower end first", from.at);
  }
  return { lo, hi };
}

/**
 * Turns statements into a model, in four passes: constants, the names of inputs, `let`, the rest.
 * So equations may stand in any order, and a definition needs only earlier ones of its own kind.
 */
export class ModelReader {
  private readonly names: Declarations;
  private readonly scope: Scope;
  private readonly states: Map<string, State>;
  private readonly parameters: Parameter[] = [];
  private readonly variables: Variable[] = [];
  private readonly controls: Control[] = [];
  private readonly constraints: Constraint[] = [];
  private readonly pathConstraints: Constraint[] = [];
  private readonly next = new Map<string, Named>();
  /** Nodes that must not depend on any input, and those that must not change with time. */
  private readonly constants: [NodeId | undefined, Token][] = [];
  private readonly initials: [NodeId | undefined, Token][] = [];
  private start?: NodeId;
  private horizon?: NodeId;
  private objective?: Objective;

  constructor(private readonly statements: readonly Statement[]) {
    this.names = new Declarations(statements);
    this.scope = this.names.scope;
    this.states = this.names.states;
  }

  read(): Model {
    const [define, declare] = [this.names.define, this.names.declare].map((f) =>
      f.bind(this.names),
    );
    this.pass((s) => s.kind === "const" || (s.kind === "let" && s.formals !== undefined), define);
    this.pass((s) => "targets" in s || derivativeIn(s) !== undefined, declare);
    this.pass((s) => s.kind === "let" && !s.formals, define);
    this.pass((s) => s.kind !== "const" && s.kind !== "let", this.state.bind(this));
    const { nodes, inputs } = this.scope.graph;
    const moving = [
      ...this.states.keys(),
      ...this.controls.map(({ name }) => name),
      this.names.time ?? "",
    ];
    this.forbid(
      this.constants,
      inputs,
      "this must be constant; it may use numbers and const names",
    );
    this.forbid(
      this.initials,
      moving,
      "an initial value may use only constants, param and var names",
    );
    const { time, definitions } = this.names;
    const { parameters, variables, controls, start, horizon, objective } = this;
    return {
      graph: { nodes, inputs },
      time,
      definitions,
      parameters,
      variables,
      controls,
      states: [...this.states.values()],
      start,
      horizon,
      objective,
      constraints: this.constraints,
      pathConstraints: this.pathConstraints,
      next: [...this.next.values()],
    };
  }

  private pass(
    wanted: (s: Statement) => boolean,
    visit: (s: Statement, locals: Locals) => void,
  ): void {
    for (const s of this.statements.filter(wanted)) {
      placed(s.at, () => this.scope.repeat(s.loops, new Map(), (locals) => visit(s, locals)));
    }
  }

  private forbid(
    uses: [NodeId | undefined, Token][],
    inputs: readonly string[],
    detail: string,
  ): void {
    const marks = dependsOn(this.scope.graph, inputs);
    for (const [node, at] of uses)
      if (node !== undefined && marks[node]) fail("invalid-model", detail, at);
  }

  private state(statement: Statement, locals: Locals): void {
    const { at, kind } = statement;
    if ("targets" in statement) this.bound(statement, locals);
    else if ("links" in statement) this.relate(statement, locals);
    else if ("target" in statement) this.map(statement, locals);
    else if (kind === "horizon") {
      if (this.horizon !== undefined) fail("invalid-model", "a model has one horizon", at);
      this.horizon = this.scope.lower(statement.value, locals);
      this.constants.push([this.horizon, statement.value.at]);
    } else {
      if (this.objective) {
        fail(
          "invalid-model",
          `a model has one objective, and line ${this.objective.line} gives it`,
          at,
        );
      }
      const sense = kind as Objective["sense"];
      this.objective = { sense, node: this.scope.lower(statement.value, locals), line: at.line };
    }
  }

  private bound(statement: Declaration, locals: Locals): void {
    const { kind, targets, integer } = statement;
    const range = statement.range ? lowerRange(this.scope, statement.range, locals) : {};
    if (statement.range)
      this.constants.push([range.lo, statement.range[0].at], [range.hi, statement.range[1].at]);
    const pieces = statement.pieces ? this.scope.whole(statement.pieces, locals, "pieces") : 1;
    if (statement.pieces && !(pieces >= 1 && pieces <= MAX_PIECES)) {
      fail(
        "invalid-model",
        `pieces must be from 1 to ${MAX_PIECES}, not ${pieces}`,
        statement.pieces.at,
      );
    }
    for (const target of targets) {
      this.names.elements(target, locals, (indices) => {
        const name = elementName(target.at.text, indices);
        const entry = { name, node: this.scope.graph.input(name), line: target.at.line, range };
        if (kind === "param") this.parameters.push(entry);
        else if (kind === "var") this.variables.push({ ...entry, integer });
        else this.controls.push({ ...entry, pieces });
      });
    }
  }

  private map({ target, value }: Definition, locals: Locals): void {
    const { at } = target;
    this.names.elements(target, locals, (indices) => {
      const name = elementName(at.text, indices);
      if (!this.names.unknowns.has(name)) {
        fail("invalid-model", `next needs an unknown; declare it as var ${name} in [lo, hi]`, at);
      }
      if (this.next.has(name)) fail("invalid-model", `next ${name} is given twice`, at);
      this.next.set(name, { name, node: this.scope.lower(value, locals), line: at.line });
    });
  }

  private relate(statement: Statement & Relation, locals: Locals): void {
    const { scope } = this;
    const { left, links } = statement;
    const derivative = derivativeIn(statement);
    if (derivative) {
      const name = scope.element(derivative, locals) + "'".repeat(derivative.primes - 1);
      const state = this.states.get(name) as State;
      this.states.set(name, { ...state, derivative: scope.lower(links[0][1], locals) });
    } else if (
      statement.kind === "relation" &&
      left.kind === "reference" &&
      left.call?.length === 1 &&
      !isTime(left.call[0]) &&
      scope.states.has(scope.element(left, locals))
    ) {
      this.initialise(statement, left, left.call[0], locals);
    } else this.constrain(statement, locals);
  }

  private initialise(
    { links, range }: Relation,
    left: Reference,
    time: Syntax,
    locals: Locals,
  ): void {
    const { at } = left;
    const name = this.scope.element(left, locals) + "'".repeat(left.primes);
    const state = this.states.get(name);
    if (!state)
      fail("invalid-model", `${name} follows from its equation and takes no initial value`, at);
    if (state.initial) fail("invalid-model", `${name} already has an initial value`, at);
    if (!range && (links.length !== 1 || links[0][0].text !== "=")) {
      const advice = `write ${name}(0) = 1 or ${name}(0) in [1, 2]; a constraint on plain ${name} holds at the horizon`;
      fail("invalid-model", `this is no initial value; ${advice}`, at);
    }
    const start = this.scope.lower(time, locals);
    this.start ??= start;
    if (start !== this.start) fail("invalid-model", "give all initial values at one time", time.at);
    const ends = range ?? [links[0][1], links[0][1]];
    const initial = lowerRange(this.scope, ends, locals);
    this.constants.push([start, time.at]);
    this.initials.push([initial.lo, ends[0].at], [initial.hi, ends[1].at]);
    this.states.set(name, { ...state, initial });
  }

  private constrain({ kind, left, links, range }: Relation, locals: Locals): void {
    const list = kind === "always" ? this.pathConstraints : this.constraints;
    const demand = (a: NodeId, relation: Constraint["relation"], b: NodeId): unknown =>
      list.push({ node: this.scope.graph.sub(a, b), relation, line: left.at.line });
    let previous = this.scope.lower(left, locals);
    const { lo, hi } = range ? lowerRange(this.scope, range, locals) : ({} as Range);
    if (lo !== undefined) demand(lo, "<=", previous);
    if (hi !== undefined) demand(previous, "<=", hi);
    for (const [{ text }, right] of links) {
      const node = this.scope.lower(right, locals);
      if (text === ">=") demand(node, "<=", previous);
      else demand(previous, text === "=" ? "=" : "<=", node);
      previous = node;
    }
  }
}
