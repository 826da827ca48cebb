import { type Arithmetic, EncloseError } from "@enclose/core";
import { interpreter, type Model } from "@enclose/expression";
import { GraphBuilder, type NodeId, type Range, select } from "@enclose/expression/compiler";
import {
  type FlowProgram,
  partialsProgram,
  SeriesEvaluator,
  type SeriesProgram,
  seriesProgram,
} from "@enclose/expression/series";
import { checkFinite, constantIn, refuse } from "./input.js";
import { inputNamed, type Partials } from "./partials.js";
import type { Constant, TrajectoryStart } from "./types.js";

const isBounded = (range: Range | undefined): range is Required<Range> =>
  range?.lo !== undefined && range.hi !== undefined;

/** The values of a flow's inputs at the start, from the model and the options. */
export class Starts {
  private readonly ranges: (Range | undefined)[];
  /** The model's value for each input, as a function of the parameters; then its partials. */
  private readonly defaults: SeriesProgram;

  constructor(
    private readonly model: Model,
    private readonly flow: FlowProgram,
    private readonly partials: Partials | undefined,
  ) {
    const { states, parameters, variables, controls, start, graph } = model;
    this.ranges = [
      ...states.map(({ initial }) => initial),
      ...[...parameters, ...variables, ...controls].map(({ range }) => range),
      { lo: start, hi: start },
    ];
    const builder = new GraphBuilder(flow.names);
    const ends = this.ranges.filter(isBounded).flatMap(({ lo, hi }) => [lo, hi]);
    const copies = builder.include(graph, ends).reverse();
    const middles = this.ranges.map((range): NodeId => {
      if (!isBounded(range)) return builder.constant(0);
      const [lo, hi] = [copies.pop(), copies.pop()] as NodeId[];
      return lo === hi ? lo : builder.div(builder.add(lo, hi), builder.constant(2));
    });
    const program = seriesProgram(
      builder.formula(middles, flow.names),
      flow.names.map(() => 0),
    );
    this.defaults = partials ? partialsProgram(program, partials.indices) : program;
  }

  /** The end of a span: `to`, or else the model's horizon. */
  target<T>(arithmetic: Arithmetic<T>, to: Constant | undefined): T {
    const { graph, horizon } = this.model;
    if (to !== undefined) return constantIn(arithmetic, "to", to);
    if (horizon === undefined) return refuse("give the end time as to; the model has no horizon");
    const [value] = interpreter(select(graph, [horizon], []), arithmetic)([]);
    return checkFinite("the horizon", value, arithmetic);
  }

  /** A function from starts, later ones overriding earlier ones, to the values of all the inputs. */
  reader<T>(arithmetic: Arithmetic<T>): (...starts: TrajectoryStart[]) => T[] {
    const { names, stateCount, inputCount, time } = this.flow;
    const evaluator = new SeriesEvaluator(this.defaults, arithmetic);
    const output = (position: number): T =>
      evaluator.coefficients[this.defaults.outputs[position]][0];
    const [zero, one] = [0, 1].map((n) => arithmetic.fromNumber(n));
    evaluator.start(names.map(() => zero));
    const constants = names.map((_, i) => output(i));
    return (...starts) => {
      const given = this.given(arithmetic, starts);
      const values = constants.map((value, i) => given.get(i) ?? value);
      // Initial values may depend on the parameters.
      evaluator.start(values);
      for (let i = 0; i < inputCount; i++) {
        if (given.has(i)) continue;
        if (i !== time && !isBounded(this.ranges[i])) this.missing(i);
        values[i] = checkFinite(`the starting value of ${names[i]}`, output(i), arithmetic);
      }
      this.partials?.indices.forEach((index, position) => {
        for (let i = 0; position > 0 && i < stateCount; i++) {
          const own = index.length === 1 && index[0] === i;
          values.push(own ? one : given.has(i) ? zero : output(position * inputCount + i));
        }
      });
      return values;
    };
  }

  private given<T>(arithmetic: Arithmetic<T>, starts: readonly TrajectoryStart[]): Map<number, T> {
    const { names, stateCount, time } = this.flow;
    const given = new Map<number, T>();
    const take = (
      record: TrajectoryStart["initial"],
      what: string,
      first: number,
      end: number,
    ): void => {
      if (record === undefined) return;
      if (typeof record !== "object" || record === null || Array.isArray(record)) {
        refuse(`give each ${what} by name, as in { ${names[first]}: 1 }`);
      }
      const own = names.slice(first, end);
      for (const [name, value] of Object.entries(record)) {
        given.set(first + inputNamed(own, name, what), constantIn(arithmetic, name, value));
      }
    };
    for (const start of starts) {
      if (typeof start !== "object" || start === null)
        refuse(`a start must be an object, not ${start}`);
      take(start.initial, "state", 0, stateCount);
      take(start.parameters, "parameter", stateCount, time);
      if (start.from !== undefined) given.set(time, constantIn(arithmetic, "from", start.from));
    }
    return given;
  }

  private missing(input: number): never {
    const name = this.flow.names[input];
    const detail =
      input < this.flow.stateCount
        ? `${name} has no finite initial value; add a line such as ${name}(0) = 1`
        : `${name} has no value or finite range; give it one`;
    throw new EncloseError("invalid-model", detail);
  }
}
