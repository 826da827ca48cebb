import { EncloseError } from "@enclose/core";
import { type Formula, type Node, type NodeId, select } from "../graph.js";
import type { Model } from "../model.js";
import { SeriesBuilder } from "./builder.js";
import type { SeriesProgram } from "./program.js";
import { applyRule } from "./recurrences.js";

/** Adds the rows of a formula, whose inputs are the first rows, and returns those of its outputs. */
function lower(s: SeriesBuilder, { nodes, outputs }: Formula): number[] {
  const rows: number[] = [];
  const rowOf = (node: Node): number => {
    switch (node.op) {
      case "input":
        return node.index;
      case "const":
        return s.rational(node.value);
      case "pi":
        return s.pi();
      case "pown":
        return applyRule(s, "pow", [rows[node.a], s.integer(node.n)]);
      case "dabs":
      case "dsign": {
        // The sign records that the argument must avoid the kink.
        s.require(rows[node.a], "nonzero", "abs");
        const sign = applyRule(s, "sign", [rows[node.a]]);
        return node.op === "dabs" ? sign : s.integer(0);
      }
      case "pow": {
        // A real power needs a positive base, even where it is computed by products.
        const exponent = s.rationalAt(rows[node.b]);
        if (exponent && exponent.num % exponent.den === 0n) {
          s.require(rows[node.a], "positive", "pow");
        }
        return applyRule(s, "pow", [rows[node.a], rows[node.b]]);
      }
      default:
        return applyRule(s, node.op, "b" in node ? [rows[node.a], rows[node.b]] : [rows[node.a]]);
    }
  };
  for (const node of nodes) rows.push(rowOf(node));
  return outputs.map((id) => rows[id]);
}

/**
 * The Taylor recurrences of a formula. `degrees` bounds the degree of each input's series: 0 for a
 * parameter, 1 for time, and by default `Infinity`.
 */
export function seriesProgram(formula: Formula, degrees?: readonly number[]): SeriesProgram {
  const s = new SeriesBuilder(formula.inputs.map((_, i) => degrees?.[i] ?? Infinity));
  return s.finish(lower(s, formula));
}

/** An autonomous system: `outputs[i]` is the derivative of input `i`. Any more outputs follow. */
export interface FlowProgram extends SeriesProgram {
  /** The states, then the parameters, unknowns and controls, then the time. */
  readonly names: readonly string[];
  readonly stateCount: number;
  /** The input that is the time. It is there even if the equations do not use it. */
  readonly time: number;
}

/**
 * The recurrences of a model's differential equations. Parameters have the derivative 0, and the
 * time has 1. `extra` nodes of the model's graph become further outputs.
 *
 * @throws `invalid-model` if the model has no differential equation.
 */
export function flowProgram(model: Model, extra: readonly NodeId[] = []): FlowProgram {
  const { states } = model;
  if (states.length === 0) {
    throw new EncloseError(
      "invalid-model",
      "the model has no differential equation, such as x' = -x",
    );
  }
  const fixed = [...model.parameters, ...model.variables, ...model.controls];
  const names = [...states, ...fixed].map(({ name }) => name);
  // A model that does not use the time may have taken its name for something else.
  const time = names.push(model.time ?? (names.includes("t") ? "(time)" : "t")) - 1;
  const s = new SeriesBuilder([...states.map(() => Infinity), ...fixed.map(() => 0), 1]);
  const roots = [...states.map(({ derivative }) => derivative), ...extra];
  const rows = lower(s, select(model.graph, roots, names));
  const outputs = [
    ...rows.slice(0, states.length),
    ...fixed.map(() => s.integer(0)),
    s.integer(1),
    ...rows.slice(states.length),
  ];
  return { ...s.finish(outputs), names, stateCount: states.length, time };
}
