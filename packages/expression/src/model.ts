import type { Graph, NodeId } from "./graph.js";

/** Something with a name, such as `x`, `v[3]`, `a[1,2]` or `x'`, and its node in the model's graph. */
export interface Named {
  readonly name: string;
  readonly node: NodeId;
  /** The line that declares it, or 0 in a model made by `buildModel`. */
  readonly line: number;
}

/** The exact ends of a range. A missing end is infinite; a single value has `lo === hi`. */
export interface Range {
  readonly lo?: NodeId;
  readonly hi?: NodeId;
}

/** `param k = 2` or `param k in [1, 3]`. Its node is an input; its range is constant. */
export interface Parameter extends Named {
  readonly range: Range;
}

/** `var x in [0, 1]`: an unknown. */
export interface Variable extends Parameter {
  readonly integer: boolean;
}

/** `control u in [0, 1] pieces 5`: constant on each of `pieces` equal parts of the time span. */
export interface Control extends Parameter {
  readonly pieces: number;
}

/** A state of the first-order system. `x'' = …` gives the two states `x` and `x'`. */
export interface State extends Named {
  readonly derivative: NodeId;
  /** Its ends may depend on parameters and unknowns. */
  readonly initial?: Range;
}

/** `node ≤ 0` or `node = 0`. */
export interface Constraint {
  readonly node: NodeId;
  readonly relation: "<=" | "=";
  readonly line: number;
}

/** As written: `node` is not negated for `maximize`. States in it are read at the horizon. */
export interface Objective {
  readonly sense: "minimize" | "maximize";
  readonly node: NodeId;
  readonly line: number;
}

/** A parsed model: plain data, with every list in the order written. */
export interface Model {
  /** All the model's expressions. Inputs bear the names of states, unknowns, parameters and controls. */
  readonly graph: Graph;
  /** The name of the time input, `"t"`, if any expression uses it. */
  readonly time?: string;
  /** What `const` and `let` define. */
  readonly definitions: readonly Named[];
  readonly parameters: readonly Parameter[];
  readonly variables: readonly Variable[];
  readonly controls: readonly Control[];
  readonly states: readonly State[];
  /** The constant time at which the initial values hold, if there are any. */
  readonly start?: NodeId;
  /** The constant final time. */
  readonly horizon?: NodeId;
  readonly objective?: Objective;
  readonly constraints: readonly Constraint[];
  /** `always:` constraints, which hold at every time. */
  readonly pathConstraints: readonly Constraint[];
  /** `next x = …`: the name of an unknown, and the node of its image. */
  readonly next: readonly Named[];
}
