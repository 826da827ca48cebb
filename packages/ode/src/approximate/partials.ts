import { type Arithmetic, EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { downwardClosure, type FlowProgram, type MultiIndex } from "@enclose/expression/series";
import { refuse } from "./input.js";
import type { MethodOptions } from "./types.js";

/** Every multi-index over `inputs` of an order from 1 to `order`, lower orders first. */
function* upToOrder(inputs: readonly number[], order: number): Generator<number[]> {
  let level: number[][] = [[]];
  for (let k = 0; k < order; k++) {
    const next: number[][] = [];
    for (const index of level) {
      for (const input of inputs.slice(Math.max(0, inputs.indexOf(index[k - 1])))) {
        next.push([...index, input]);
        yield next[next.length - 1];
      }
    }
    level = next;
  }
}

/** The position of a state or parameter among a flow's inputs. */
export function inputNamed(names: readonly string[], name: string, what: string): number {
  const position = names.indexOf(name);
  if (position >= 0) return position;
  const known = names.length > 12 ? [...names.slice(0, 12), "…"] : names;
  const hint = names.length > 0 ? `it has ${known.join(", ")}` : "it has none";
  throw new EncloseError("unknown-name", `the model has no ${what} ${name}; ${hint}`);
}

/** The partial derivatives that were asked for, and where the variational program holds them. */
export class Partials {
  /** Those asked for and all below them. */
  readonly indices: readonly MultiIndex[];
  private readonly wanted: { key: string; position: number; factorials: bigint }[];

  constructor(
    private readonly flow: FlowProgram,
    request: NonNullable<MethodOptions["partials"]>,
  ) {
    const names = flow.names.slice(0, flow.time);
    const inputs = (list: readonly string[]): number[] =>
      Array.isArray(list) && list.length > 0
        ? list.map((name) => inputNamed(names, name, "state or parameter"))
        : refuse('partials takes { order, by } or lists of names, as in [["x", "x"], ["a"]]');
    const asked = (): Iterable<number[]> =>
      typeof request === "object" && "order" in request
        ? upToOrder(
            [...new Set(inputs(request.by ?? names))],
            checkWhole("partials.order", request.order, 1, 100),
          )
        : (Array.isArray(request) ? request : [[]]).map(inputs);
    this.indices = downwardClosure(asked());
    const positions = new Map(this.indices.map((index, position) => [`${index}`, position]));
    this.wanted = Array.from(asked(), (index) => {
      const sorted = index.toSorted((a, b) => a - b);
      return {
        key: index.map((input) => names[input]).join(),
        position: positions.get(`${sorted}`) as number,
        factorials: sorted.reduce(
          (all, input, at) => all * BigInt(at + 1 - sorted.indexOf(input)),
          1n,
        ),
      };
    });
  }

  /** Each wanted partial's key and its value for every state, from the values of all the inputs. */
  read<T>({ mul, fromRational }: Arithmetic<T>, values: readonly T[]): [string, T[]][] {
    const { inputCount, stateCount } = this.flow;
    return this.wanted.map(({ key, position, factorials }) => {
      const first = inputCount + (position - 1) * stateCount;
      const block = values.slice(first, first + stateCount);
      if (factorials === 1n) return [key, block];
      const factor = fromRational({ num: factorials, den: 1n });
      return [key, block.map((value) => mul(value, factor))];
    });
  }
}
