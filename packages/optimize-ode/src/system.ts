// A model's differential equation and its unknowns, as both kinds of search need them.
import { type Bounds, EncloseError, isEncloseError } from "@enclose/core";
import { type Formula, type Model, parseModel } from "@enclose/expression";
import {
  GraphBuilder,
  type NodeId,
  type Parameter,
  type Range,
  rangeBounds,
} from "@enclose/expression/compiler";
import { type Box, isWide } from "@enclose/optimize/search";

/** A Taylor model of order 2 in this many variables has 861 coefficients. */
const MAX_UNKNOWNS = 40;
/** The name of the time input. No model can declare it. */
export const TIME = "(time)";

/** An input of the equations that stands for one unknown, or for several in turn. */
export interface Input extends Parameter {
  readonly pieces?: number;
}

export interface Equation {
  readonly name: string;
  readonly derivative: NodeId;
  readonly initial: NodeId;
}

export interface OdeSystem {
  readonly graph: GraphBuilder;
  readonly states: readonly Equation[];
  /** Each input besides the states and the time, with the unknown that it is at the start. */
  readonly inputs: readonly { readonly name: string; readonly first: number }[];
  readonly start: Bounds;
  /** The unknowns. */
  readonly names: readonly string[];
  /** A box that holds their exact ranges. */
  readonly region: Float64Array;
  /** For each end, a double that is not outside the exact end. */
  readonly inner: Float64Array;
}

export function refuseModel(detail: string, line?: number): never {
  throw new EncloseError("invalid-model", detail, line ? { line } : {});
}

export function modelOf(source: string | Model): Model {
  if (typeof source === "string") return parseModel(source);
  if (Array.isArray(source?.states)) return source;
  throw new EncloseError("invalid-argument", `expected a model or its text, not ${source}`);
}

/** Text that differs between different problems. */
export function signatureOf(...parts: readonly unknown[]): string {
  return JSON.stringify(parts, (_, value) => (typeof value === "bigint" ? `${value}` : value));
}

export const isSingle = ({ lo, hi }: Range): boolean => lo !== undefined && lo === hi;

/** Encloses a constant of the model. */
export function constantOf(model: Model, node: NodeId): Bounds {
  return rangeBounds(model.graph, { lo: node, hi: node }).outer;
}

function endsOf(model: Model, { name, range, line }: Input): { outer: Bounds; inner: Bounds } {
  let ends: ReturnType<typeof rangeBounds>;
  try {
    ends = rangeBounds(model.graph, range);
  } catch (error) {
    if (!isEncloseError(error)) throw error;
    refuseModel(`the range of ${name}: ${error.detail}`, line);
  }
  const { outer, inner } = ends;
  if (!(outer.hi - outer.lo < Infinity)) {
    refuseModel(`${name} needs a finite range, as in: ${name} in [0, 10]`, line);
  }
  // A range that holds no double is searched as a whole.
  return inner.lo <= inner.hi ? ends : { outer, inner: { lo: outer.hi, hi: outer.lo } };
}

/**
 * Folds single values into the equations, and makes unknowns of all that has a range. `copy` brings
 * other nodes of the model into the system's graph.
 */
export function readSystem(model: Model): OdeSystem & { copy(node: NodeId): NodeId } {
  if (model.states.length === 0) refuseModel("there is no differential equation, such as x' = -x");
  if (model.next.length > 0) refuseModel("a map has no place here", model.next[0].line);
  const whole = model.variables.find(({ integer }) => integer);
  if (whole)
    refuseModel(`${whole.name} cannot be an integer in a differential equation`, whole.line);

  const declared = [...model.parameters, ...model.variables];
  const fixed = new Map(declared.filter((x) => isSingle(x.range)).map((x) => [x.name, x.range.lo]));
  const unknown: Input[] = [...declared.filter(({ name }) => !fixed.has(name)), ...model.controls];
  const graph = new GraphBuilder();
  const copy = (node: NodeId): NodeId =>
    graph.include(model.graph, [node], (name) => {
      const value = fixed.get(name);
      return value === undefined ? graph.input(name === model.time ? TIME : name) : copy(value);
    })[0];
  const states = model.states.map(({ name, node, line, derivative, initial }): Equation => {
    if (!initial) refuseModel(`${name} has no initial value; give one as: ${name}(0) = 1`, line);
    const single = isSingle(initial);
    if (!single) unknown.push({ name: `${name}(0)`, node, line, range: initial });
    const value = single ? copy(initial.lo as NodeId) : graph.input(`${name}(0)`);
    return { name, derivative: copy(derivative), initial: value };
  });

  const count = unknown.reduce((sum, { pieces = 1 }) => sum + pieces, 0);
  if (count > MAX_UNKNOWNS) {
    const detail = `there are ${count} unknowns, counting each piece of a control; the limit is ${MAX_UNKNOWNS}`;
    throw new EncloseError("limit-exceeded", detail);
  }
  const [names, region, inner]: [string[], number[], number[]] = [[], [], []];
  const inputs = unknown.map((input) => {
    const { name, pieces = 1 } = input;
    const ends = endsOf(model, input);
    for (let piece = 1; piece <= pieces; piece++) {
      names.push(pieces > 1 ? `${name}[${piece}]` : name);
      region.push(ends.outer.lo, ends.outer.hi);
      inner.push(ends.inner.lo, ends.inner.hi);
    }
    return { name, first: names.length - pieces };
  });
  return {
    graph,
    states,
    inputs,
    start: constantOf(model, model.start as NodeId),
    names,
    region: Float64Array.from(region),
    inner: Float64Array.from(inner),
    copy,
  };
}

/** A function of the states, then the other inputs, then the time. */
export function formulaOf(
  { graph, states, inputs }: OdeSystem,
  outputs: readonly NodeId[],
): Formula {
  return graph.formula(outputs, [...[...states, ...inputs].map(({ name }) => name), TIME]);
}

/** The equations alone, for the integrators. */
export function equationsOf({
  graph,
  states,
  inputs,
}: Pick<OdeSystem, "graph" | "states" | "inputs">): Model {
  const named = (name: string) => ({ name, node: graph.input(name), line: 0 });
  graph.input(TIME);
  return {
    states: states.map(({ name, derivative }) => ({ ...named(name), derivative })),
    parameters: inputs.map(({ name }) => ({ ...named(name), range: {} })),
    graph: { nodes: [...graph.nodes], inputs: [...graph.inputs] },
    time: TIME,
    definitions: [],
    variables: [],
    controls: [],
    constraints: [],
    pathConstraints: [],
    next: [],
  };
}

/** A tight box that is sure to hold a point of the exact ranges, near `point`. */
export function boxAt({ inner }: OdeSystem, point: ArrayLike<number>): Float64Array {
  return inner.map((end, at) => {
    const [lo, hi] = [inner[at & ~1], inner[at | 1]];
    if (lo > hi) return end === lo ? hi : lo;
    return point[at >> 1] >= lo ? Math.min(point[at >> 1], hi) : lo;
  });
}

/** A user's box, as `lo, hi` for each unknown. */
export function flatBox({ names }: OdeSystem, box: Box): Float64Array {
  const ends = names.flatMap((name) => {
    const { lo, hi } = box?.[name] ?? {};
    if (lo <= hi && hi - lo < Infinity) return [lo, hi];
    throw new EncloseError("invalid-argument", `the box needs finite ends { lo, hi } for ${name}`);
  });
  return Float64Array.from(ends);
}

/** The share of its range that each unknown spans. */
export function sharesOf({ region }: OdeSystem, box: Float64Array): number[] {
  return Array.from({ length: box.length / 2 }, (_, k) =>
    isWide(box, k, 0) ? (box[2 * k + 1] - box[2 * k]) / (region[2 * k + 1] - region[2 * k]) : 0,
  );
}
