import { type Bounds, EncloseError, isEncloseError } from "@enclose/core";
import { evaluate, type Model, parseModel } from "@enclose/expression";
import {
  GraphBuilder,
  type NodeId,
  type Parameter,
  type Range,
  rangeBounds,
} from "@enclose/expression/compiler";
import { range } from "./contractors/system.js";

/** Each box costs a dense matrix of this order, squared. */
const MAX_VARIABLES = 1000;

/** A model of unknowns, constraints and perhaps an objective, prepared for a search. */
export interface Program {
  readonly names: readonly string[];
  /** Text that tells this model from others. */
  readonly signature: string;
  /** The model's graph with single-valued parameters folded in. Unknowns are its first inputs. */
  readonly graph: GraphBuilder;
  /** `lo, hi` for each remaining parameter. */
  readonly parameters: Float64Array;
  /** A box that holds the exact ranges. */
  readonly region: Float64Array;
  /** For each end, a double that is not outside the exact end. */
  readonly inner: Float64Array;
  /** The exact ends, as nodes. */
  readonly ranges: readonly Range[];
  readonly integers: readonly number[];
  /** The variables that are neither integers nor fixed by their range. */
  readonly continuous: readonly number[];
  /** To be minimised: negated if the model says `maximize`. */
  readonly objective?: NodeId;
  readonly maximizes: boolean;
  /** Each node must be 0 or, after the first `equations`, at most 0. */
  readonly constraints: readonly NodeId[];
  readonly equations: number;
}

function boundsOf(model: Model, { name, range, line }: Parameter): ReturnType<typeof rangeBounds> {
  try {
    return rangeBounds(model.graph, range);
  } catch (error) {
    if (!isEncloseError(error)) throw error;
    throw new EncloseError(error.code, `the range of ${name}: ${error.detail}`, { line });
  }
}

/** Refuses a range that may be empty, since a point of it could then pass for feasible. */
function checkOrder({ graph }: Model, { name, range, line }: Parameter, inner: Bounds): void {
  if (inner.lo <= inner.hi || range.lo === range.hi) return;
  const [lo, hi] = [range.lo, range.hi].map((id) => graph.nodes[id as NodeId]);
  const areRational = lo.op === "const" && hi.op === "const";
  if (areRational && lo.value.num * hi.value.den <= hi.value.num * lo.value.den) return;
  const detail = `the range of ${name}: its ends are too close to tell which is the lower`;
  throw new EncloseError("invalid-model", detail, { line });
}

/**
 * A power is undefined at a negative base unless its exponent is a whole constant. Where the exponent is
 * a whole parameter or an integer unknown, that would hide solutions that anyone would expect.
 */
function checkPowers({ graph, integers, region, parameters }: Program): void {
  const ends = [...region, ...parameters];
  for (const node of graph.nodes) {
    if (node.op !== "pow") continue;
    const exponent = graph.nodes[node.b];
    const isWhole =
      exponent.op === "input"
        ? integers.includes(exponent.index)
        : exponent.op === "const" && exponent.value.den === 1n;
    if (!isWhole) continue;
    const box = graph.inputs.map((_, k) => ({ lo: ends[2 * k], hi: ends[2 * k + 1] }));
    if (evaluate(graph.formula([node.a]), box).values[0].lo >= 0) continue;
    throw new EncloseError(
      "invalid-model",
      "a power whose exponent is a param or a var is undefined where its base is negative; " +
        "declare the exponent with const, or keep the base at 0 or above",
    );
  }
}

/** A node with the same zeros that is smooth at more of them: √a and |a| are 0 just where a is. */
function withoutCusp(graph: GraphBuilder, id: NodeId): NodeId {
  const node = graph.nodes[id];
  return node.op === "sqrt" || node.op === "abs" ? withoutCusp(graph, node.a) : id;
}

function checkKind(model: Model, kind: "roots" | "minimum"): void {
  const refuse = (detail: string, line?: number): never => {
    throw new EncloseError("invalid-model", detail, { line });
  };
  const [dynamic] = [...model.states, ...model.controls, ...model.next, ...model.pathConstraints];
  if (dynamic)
    refuse(
      "this belongs to a differential equation or a map, not to a search in a box",
      dynamic.line,
    );
  if (model.variables.length === 0)
    refuse("there are no unknowns; declare one as: var x in [0, 1]");
  if (model.variables.length > MAX_VARIABLES) {
    const detail = `a search may have at most ${MAX_VARIABLES} unknowns, not ${model.variables.length}`;
    throw new EncloseError("limit-exceeded", detail);
  }
  if (kind === "minimum") {
    if (!model.objective) refuse("there is no objective; state one as: minimize x^2");
  } else if (model.objective) {
    refuse("a root search takes no objective; use minimize for this model", model.objective.line);
  } else if (model.constraints.length === 0)
    refuse("there are no equations; state one as: x^2 = 2");
}

/** Reads a model or its text, and refuses a model that does not state this kind of problem. */
export function readProgram(source: string | Model, kind: "roots" | "minimum"): Program {
  const model = typeof source === "object" && source?.graph ? source : parseModel(source as string);
  checkKind(model, kind);
  const { variables, objective } = model;
  const names = variables.map(({ name }) => name);
  const isSingle = ({ range }: Parameter): boolean =>
    range.lo !== undefined && range.lo === range.hi;
  const uncertain = model.parameters.filter((parameter) => !isSingle(parameter));
  const graph = new GraphBuilder([...names, ...uncertain.map(({ name }) => name)]);
  const single = new Map(
    model.parameters.filter(isSingle).map((p) => [p.name, p.range.lo as NodeId]),
  );
  const copy = (nodes: NodeId[]): NodeId[] =>
    graph.include(model.graph, nodes, (name) =>
      single.has(name) ? copy([single.get(name) as NodeId])[0] : graph.input(name),
    );
  const end = (node?: NodeId): NodeId | undefined => (node === undefined ? node : copy([node])[0]);
  const bounds = variables.map((variable) => boundsOf(model, variable));
  for (const [k, { inner }] of bounds.entries()) checkOrder(model, variables[k], inner);
  const ofKind = (wanted: string): NodeId[] =>
    copy(model.constraints.filter(({ relation }) => relation === wanted).map(({ node }) => node));
  const equations = [...new Set(ofKind("=").map((id) => withoutCusp(graph, id)))];
  const maximizes = objective?.sense === "maximize";
  const written = end(objective?.node);
  const program: Program = {
    names,
    signature:
      typeof source === "string"
        ? source
        : JSON.stringify(model, (_, x) => (typeof x === "bigint" ? x.toString(32) : x)),
    graph,
    parameters: Float64Array.from(
      uncertain.map((p) => boundsOf(model, p).outer).flatMap(({ lo, hi }) => [lo, hi]),
    ),
    region: Float64Array.from(bounds.flatMap(({ outer }) => [outer.lo, outer.hi])),
    inner: Float64Array.from(bounds.flatMap(({ inner }) => [inner.lo, inner.hi])),
    ranges: variables.map(({ range }) => ({ lo: end(range.lo), hi: end(range.hi) })),
    integers: range(names.length).filter((k) => variables[k].integer),
    continuous: range(names.length).filter(
      (k) => !(variables[k].integer || isSingle(variables[k])),
    ),
    objective: maximizes ? graph.neg(written as NodeId) : written,
    maximizes,
    constraints: [...equations, ...new Set(ofKind("<="))],
    equations: equations.length,
  };
  checkPowers(program);
  return program;
}

/** `lo, hi` for each constraint: where it must lie. */
export function constraintTargets({ constraints, equations }: Program): number[] {
  return constraints.flatMap((_, row) => [row < equations ? 0 : -Infinity, 0]);
}

/** Moves the ends of integer variables inward to whole numbers. False if one has none. */
export function roundIntegers({ integers }: Program, box: Float64Array): boolean {
  for (const k of integers) {
    box[2 * k] = Math.ceil(box[2 * k]);
    box[2 * k + 1] = Math.floor(box[2 * k + 1]);
    if (box[2 * k] > box[2 * k + 1]) return false;
  }
  return true;
}
