// The initial set and the parameters, as functions of the quantities that are uncertain.
import type { Ball } from "@enclose/ball";
import type { Bounds } from "@enclose/core";
import { addUp, mulUp } from "@enclose/eft";
import { interpreter } from "@enclose/expression";
import { select } from "@enclose/expression/compiler";
import { add, intersection, intervalArithmetic } from "@enclose/interval-nearest";
import type { TaylorModel, TaylorModelArithmetic } from "@enclose/taylor-models";
import type { Field } from "../validated/field.js";
import { workingBalls } from "../validated/settings.js";
import type { Snapshot } from "../validated/stepper.js";
import type { EncloseOptions } from "../validated/types.js";

/** A quantity that becomes a variable of the models. */
export interface Unknown extends Bounds {
  readonly name: string;
}

type Input = (tm: TaylorModelArithmetic, unknowns: readonly TaylorModel[]) => TaylorModel;

export interface InitialSet {
  readonly unknowns: readonly Unknown[];
  /** The states, then the parameters, from models of the unknowns. */
  readonly inputs: readonly Input[];
}

/** Directions in which the set is under this share of its size are left to the remainder. */
const NEGLIGIBLE = 1e-14;

/** For each generator of a set, the largest share of a coordinate's size that it spans. */
export function relativeSpans({ point, shape: { generators, spans } }: Snapshot): number[] {
  const sizes = point.slice(0, -1).map((x) => Math.abs(workingBalls().toNumber(x)));
  const least = Math.max(Math.min(1, Math.max(...sizes)), Number.MIN_VALUE);
  const share = (span: number, j: number, size: number, i: number): number =>
    (span * Math.abs(generators.mid[i * spans.rad.length + j])) / Math.max(size, least);
  return Array.from(spans.rad, (span, j) =>
    Math.max(...sizes.map((size, i) => share(span, j, size, i))),
  );
}

/** The node of a state's initial value, if that is one expression of the model's. */
function initialNode({ model }: Field, options: EncloseOptions, i: number): number | undefined {
  const { name, initial } = model.states[i] ?? {};
  const replaced = options.set !== undefined || Object.hasOwn(options.initial ?? {}, name);
  return replaced || initial?.lo !== initial?.hi ? undefined : initial?.lo;
}

/** Reads the set that the other methods would start from. */
export function initialSet(field: Field, origin: Snapshot, options: EncloseOptions): InitialSet {
  const { variables, point, shape } = origin;
  const { bounds } = workingBalls();
  const spans = shape.spans.rad;
  const rows = variables.map((_, i) =>
    shape.generators.mid.subarray(i * spans.length, (i + 1) * spans.length),
  );
  /** The range of a coordinate along some of the generators, with the errors. */
  const around = (i: number, columns: readonly number[]): Bounds => {
    const radius = columns.reduce(
      (sum, j) => addUp(sum, mulUp(Math.abs(rows[i][j]), spans[j])),
      shape.spill.rad[i],
    );
    return add(bounds(point[i]), { lo: -radius, hi: radius });
  };
  const shares = relativeSpans(origin);
  const unknowns: Unknown[] = [];
  const numbers = new Map<number, number>();
  const unknown = (j: number, name: string, range: Bounds): number => {
    if (!numbers.has(j)) numbers.set(j, unknowns.push({ name, ...range }) - 1);
    return numbers.get(j) as number;
  };

  function coordinate(i: number): Input {
    const used = [...rows[i].keys()].filter((j) => rows[i][j] !== 0);
    const kept = used.filter((j) => shares[j] > NEGLIGIBLE);
    if (kept.length === 1 && rows.every((row, k) => k === i || row[kept[0]] === 0)) {
      // A direction that moves one coordinate alone is that coordinate.
      const index = unknown(kept[0], variables[i], around(i, used));
      return (_, models) => models[index];
    }
    const rest = around(
      i,
      used.filter((j) => !kept.includes(j)),
    );
    const indices = kept.map((j) => unknown(j, `r[${j}]`, { lo: -spans[j], hi: spans[j] }));
    return (tm, models) =>
      kept.reduce(
        (sum, j, k) => tm.add(sum, tm.mul(tm.fromNumber(rows[i][j]), models[indices[k]])),
        tm.fromBounds(rest),
      );
  }

  const constants = new Map(origin.constants);
  const names = field.parameters.map(({ name }) => name);
  const parameters: Input[] = [];
  // An initial value that is a formula in uncertain parameters must move with them.
  const states = field.states.map((_, i): Input => {
    const node = initialNode(field, options, i);
    if (node === undefined || rows[i].every((entry) => entry === 0)) return coordinate(i);
    const formula = select(field.model.graph, [node], names);
    return (tm, models) => {
      const values = parameters.map((input) => input(tm, models));
      const [model] = interpreter(formula, tm)(values);
      if (tm.isDefined(model)) return model;
      // At the edge of its domain the formula has no model, though it has a range.
      const [range] = interpreter(formula, intervalArithmetic)(values.map((x) => tm.bounds(x)));
      return tm.fromBounds(intersection(range, around(i, [...spans.keys()])));
    };
  });
  for (const name of names) {
    const i = variables.indexOf(name);
    parameters.push(
      i >= 0 ? coordinate(i) : (tm) => tm.fromBounds(bounds(constants.get(name) as Ball)),
    );
  }
  return { unknowns, inputs: [...states, ...parameters] };
}
