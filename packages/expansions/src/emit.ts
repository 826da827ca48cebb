import { type Pair, type PairOperations, pairOperations } from "./networks/pair.js";

/** The two terms of a value, as WebAssembly expressions that are cheap to repeat, such as `local.get`. */
export type PairText = Pair<string>;

export interface EmitterOptions {
  /** One value, or two in SIMD lanes. */
  readonly type: "f64" | "f64x2";
  /** Use relaxed SIMD's multiply-add. Only for `f64x2`, and only where it is known to be fused. */
  readonly fused?: boolean;
  /** What the names of the temporaries start with. Default `"dd"`. */
  readonly prefix?: string;
}

/** Writes double-double arithmetic for one WebAssembly function. */
export interface DoubleDoubleEmitter extends PairOperations<string> {
  /** Evaluates an expression once, into a temporary. */
  hold(expression: string): string;
  /** The statements written since the last call. Place them before any use of their results. */
  take(): string;
  /** Lets later operations reuse all temporaries. Earlier results must not be used after that. */
  release(): void;
  /** The declarations of all temporaries, for the head of the function. Call it last. */
  locals(): string;
}

/**
 * An emitter of double-double operations as WebAssembly text.
 *
 * Guarantee: the results and bounds of `@enclose/expansions/double-double`, while operands and
 * results lie between 2^-800 and 2^996 in size. Sums and products may be zero too. Overflow, a zero
 * divisor and the root of zero give a NaN or an infinity in some term.
 */
export function doubleDoubleEmitter(options: EmitterOptions): DoubleDoubleEmitter {
  const { type, fused = false, prefix = "dd" } = options;
  const statements: string[] = [];
  let used = 0;
  let declared = 0;

  function hold(expression: string): string {
    const name = `$${prefix}${used++}`;
    declared = Math.max(declared, used);
    statements.push(`(local.set ${name} ${expression})`);
    return `(local.get ${name})`;
  }
  const instruction =
    (name: string) =>
    (...operands: string[]): string =>
      hold(`(${type}.${name} ${operands.join(" ")})`);
  const fusedError = (a: string, b: string, p: string): string =>
    instruction("relaxed_madd")(a, b, `(f64x2.neg ${p})`);

  return {
    ...pairOperations<string>({
      precision: 53,
      add: instruction("add"),
      sub: instruction("sub"),
      mul: instruction("mul"),
      div: instruction("div"),
      neg: instruction("neg"),
      sqrt: instruction("sqrt"),
      constant: (x) => (type === "f64" ? `(f64.const ${x})` : `(v128.const f64x2 ${x} ${x})`),
      ...(fused && type === "f64x2" && { fusedError }),
    }),
    hold,
    take: () => statements.splice(0).join("\n"),
    release() {
      used = 0;
    },
    locals: () =>
      Array.from(
        { length: declared },
        (_, i) => `(local $${prefix}${i} ${type === "f64" ? type : "v128"})`,
      ).join(" "),
  };
}
