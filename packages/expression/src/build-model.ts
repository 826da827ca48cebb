import { EncloseError } from "@enclose/core";
import { type Operand, type Operations, type Term, Terms } from "./build.js";
import { compare } from "./exact.js";
import { dependsOn, type NodeId } from "./graph.js";
import { GraphBuilder } from "./graph-builder.js";
import { MAX_PIECES } from "./language/model-reader.js";
import type { Constraint, Model, Named, Objective, Range } from "./model.js";

/** A number is that double; a string is an exact constant, such as `"0.1"` or `"2*pi"`. */
export type Constant = number | string;

/** A range, whose ends may be `-Infinity` and `Infinity`. */
type Ends<T> = readonly [lo: T, hi: T];
type Relation = "<=" | ">=" | "=";

/** The statements of the model language. A name is as there: `x`, `v[3]` or `a[1,2]`. */
export interface ModelBuilder {
  /** `var x in [lo, hi]`. Without a range it may be any real number. */
  variable(name: string, range?: Ends<Constant>, options?: { readonly integer?: boolean }): Term;
  /** `param k = value` or `param k in [lo, hi]`. */
  parameter(name: string, value: Constant | Ends<Constant>): Term;
  /** `control u in [lo, hi] pieces n`. */
  control(name: string, range: Ends<Constant>, options?: { readonly pieces?: number }): Term;
  /** A state, which needs a `derivative`. Its initial value may use parameters and variables. */
  state(name: string, initial?: Operand | Ends<Operand>): Term;
  /** `x' = value`. */
  derivative(state: Term, value: Operand): void;
  /** `t`, in a model with states. */
  time(): Term;
  /** The time of the initial values. Default 0. */
  start(time: Constant): void;
  horizon(time: Constant): void;
  /** `let name = value`. Only what is referred to by name later needs this. */
  define(name: string, value: Operand): Term;
  minimize(value: Operand): void;
  maximize(value: Operand): void;
  /** An equation or inequality. States in it are read at the horizon. */
  constrain(left: Operand, relation: Relation, right: Operand): void;
  /** A constraint that holds at every time. */
  always(left: Operand, relation: Relation, right: Operand): void;
  /** `next x = value`, for a variable. */
  next(variable: Term, value: Operand): void;
}

type Draft = {
  -readonly [K in keyof Model]: Model[K] extends readonly (infer T)[] ? T[] : Model[K];
};

const NAME = /^(?!pi$)[\p{L}_][\p{L}\p{M}\d_₀-₉]*(?:\[-?\d+(?:,-?\d+)*\])?'*$/u;

function refuse(detail: string): never {
  throw new EncloseError("invalid-model", detail);
}

function rangeOf(terms: Terms, name: string, value: Operand | Ends<Operand>): Range {
  if (!Array.isArray(value)) {
    const node = terms.node(value as Operand);
    return { lo: node, hi: node };
  }
  if (value.length !== 2) refuse(`the range of ${name} needs two ends, as in [0, 1]`);
  const [lo, hi] = [-Infinity, Infinity].map((open, k) =>
    value[k] === open ? undefined : terms.node(value[k]),
  );
  const [x, y] = [lo, hi].map((end) => (end === undefined ? end : terms.graph.rational(end)));
  if (x && y && compare(x, y) > 0) {
    refuse(`the range of ${name} is empty; write its lower end first`);
  }
  return { lo, hi };
}

function constraintOf(terms: Terms, left: Operand, relation: Relation, right: Operand): Constraint {
  if (!["<=", ">=", "="].includes(relation)) {
    refuse(`a relation is "<=", ">=" or "=", not ${String(relation)}`);
  }
  const [a, b] = [terms.node(left), terms.node(right)];
  const node = relation === ">=" ? terms.graph.sub(b, a) : terms.graph.sub(a, b);
  return { node, relation: relation === "=" ? "=" : "<=", line: 0 };
}

/** Writes statements into `model`. Each state's derivative goes into `derivatives`. */
function statements(terms: Terms, model: Draft, derivatives: Map<NodeId, NodeId>): ModelBuilder {
  const g = terms.graph;
  const taken = new Set<string>();
  const kinds = new Map<NodeId, { name: string; kind: string }>();
  const claim = (name: string): string => {
    if (typeof name !== "string" || !NAME.test(name)) {
      refuse(`${JSON.stringify(name)} cannot be a name; write one like x or v[3]`);
    }
    if (taken.has(name)) refuse(`${name} is already declared`);
    taken.add(name);
    return name;
  };
  const declare = <More>(kind: string, list: (Named & More)[], name: string, more: More): Term => {
    const node = g.input(claim(name));
    kinds.set(node, { name, kind });
    list.push({ name, node, line: 0, ...more });
    return terms.term(node);
  };
  const defined = new Set<NodeId>();
  const target = (x: Term, kind: string, statement: string): { name: string; node: NodeId } => {
    const node = terms.node(x);
    const found = kinds.get(node);
    if (found?.kind !== kind) refuse(`${statement} takes the term that ${kind}() gave`);
    if (defined.has(node)) refuse(`${statement} is given twice for ${found.name}`);
    defined.add(node);
    return { name: found.name, node };
  };
  const once = <K extends "start" | "horizon" | "objective">(key: K, value: Draft[K]): void => {
    if (model[key] !== undefined) refuse(`a model has one ${key}`);
    model[key] = value;
  };
  const aim = (sense: Objective["sense"]) => (value: Operand) =>
    once("objective", { sense, node: terms.node(value), line: 0 });
  return {
    variable: (name, ends = [-Infinity, Infinity], { integer = false } = {}) =>
      declare("variable", model.variables, name, { range: rangeOf(terms, name, ends), integer }),
    parameter: (name, value) =>
      declare("parameter", model.parameters, name, { range: rangeOf(terms, name, value) }),
    control(name, ends, { pieces = 1 } = {}) {
      if (!(Number.isInteger(pieces) && pieces >= 1 && pieces <= MAX_PIECES)) {
        refuse(`pieces must be from 1 to ${MAX_PIECES}, not ${pieces}`);
      }
      const range = rangeOf(terms, name, ends);
      return declare("control", model.controls, name, { range, pieces });
    },
    state(name, value) {
      const initial = value === undefined ? {} : { initial: rangeOf(terms, name, value) };
      return declare("state", model.states, name, { derivative: -1, ...initial });
    },
    derivative: (x, value) =>
      void derivatives.set(target(x, "state", "derivative").node, terms.node(value)),
    time() {
      model.time ??= claim("t");
      return terms.term(g.input("t"));
    },
    start: (time) => once("start", terms.node(time)),
    horizon: (time) => once("horizon", terms.node(time)),
    define(name, value) {
      const node = terms.node(value);
      model.definitions.push({ name: claim(name), node, line: 0 });
      return terms.term(node);
    },
    minimize: aim("minimize"),
    maximize: aim("maximize"),
    constrain: (...parts) => void model.constraints.push(constraintOf(terms, ...parts)),
    always: (...parts) => void model.pathConstraints.push(constraintOf(terms, ...parts)),
    next: (x, value) =>
      void model.next.push({ ...target(x, "variable", "next"), node: terms.node(value), line: 0 }),
  };
}

/** Refuses ranges and times that use any input, and initial values that change with time. */
function checkDependence(model: Model): void {
  const { graph, variables, parameters, controls, states } = model;
  const uses = (marks: Uint8Array, { lo, hi }: Range = {}): boolean =>
    [lo, hi].some((end) => end !== undefined && marks[end]);
  const varies = dependsOn(graph);
  for (const { name, range } of [...variables, ...parameters, ...controls]) {
    if (uses(varies, range)) refuse(`the range of ${name} must be constant`);
  }
  if (uses(varies, { lo: model.start, hi: model.horizon })) {
    refuse("the start and the horizon must be constant");
  }
  const moving = [...states, ...controls].map(({ name }) => name);
  const moves = dependsOn(graph, [...moving, model.time ?? ""]);
  for (const { name, initial } of states) {
    if (name === "t") refuse("t is the time; choose another name");
    if (uses(moves, initial)) {
      refuse(`the initial value of ${name} may use only constants, parameters and variables`);
    }
  }
  if (model.time && states.length === 0) refuse("only a model with states has a time");
}

/**
 * Makes in code the model that `parseModel` makes from text.
 *
 * @throws `invalid-model` for what the model language would refuse.
 *
 * @example
 * buildModel((model, { mul }) => {
 *   const x = model.state("x", 1);
 *   model.derivative(x, mul("-0.1", x));
 * });
 */
export function buildModel(define: (model: ModelBuilder, operations: Operations) => void): Model {
  const g = new GraphBuilder();
  const terms = new Terms(g);
  const model: Draft = {
    graph: { nodes: g.nodes, inputs: g.inputs },
    definitions: [],
    parameters: [],
    variables: [],
    controls: [],
    states: [],
    constraints: [],
    pathConstraints: [],
    next: [],
  };
  const derivatives = new Map<NodeId, NodeId>();
  define(statements(terms, model, derivatives), terms.operations());
  model.states = model.states.map((state) => ({
    ...state,
    derivative: derivatives.get(state.node) ?? refuse(`the state ${state.name} needs a derivative`),
  }));
  if (model.states.some(({ initial }) => initial)) model.start ??= g.constant(0);
  checkDependence(model);
  return model;
}
