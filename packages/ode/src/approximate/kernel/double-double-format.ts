// Double-doubles, one trajectory at a time. The SIMD lanes share out the terms of a convolution.
import { type DoubleDouble, doubleDouble } from "@enclose/expansions";
import { doubleDoubleEmitter, type PairText } from "@enclose/expansions/emit";
import { hasFusedMultiplyAdd } from "@enclose/wasm";
import { bump, type Code, type Format, get, i32, plus } from "./code.js";
import { CELL } from "./layout.js";

function doubleDoubleCode(): Code<PairText> {
  const emitter = doubleDoubleEmitter({ type: "f64" });
  const { add, sub, mul, div, neg, sqr, sqrt, hold } = emitter;
  const lines: string[] = [];
  const locals: string[] = [];
  const line = (statement: string): void => void lines.push(emitter.take(), statement);
  const declare = (): string[] =>
    ["hi", "lo"].map((part) => {
      locals.push(`${part}${locals.length}`);
      return locals[locals.length - 1];
    });
  return {
    ...{ add, sub, mul, div, neg, sqr, line },
    // The emitter's root of zero is NaN.
    sqrt(x) {
      const [hi, lo] = sqrt(x).map((part) =>
        hold(`(select ${part} ${x[0]} (f64.ne ${x[0]} (f64.const 0)))`),
      );
      return [hi, lo];
    },
    overOrder: mul,
    scale: ([hi, lo], [by]) => [hold(`(f64.mul ${hi} ${by})`), hold(`(f64.mul ${lo} ${by})`)],
    load: (at) => [hold(`(f64.load ${i32(at)})`), hold(`(f64.load offset=8 ${i32(at)})`)],
    store: (at, [hi, lo]) =>
      line(`(f64.store ${i32(at)} ${hi}) (f64.store offset=8 ${i32(at)} ${lo})`),
    constant: (x) => [`(f64.const ${x})`, "(f64.const 0)"],
    variable() {
      const [hi, lo] = declare();
      return {
        value: [get(hi), get(lo)],
        set: (value) => line(`(local.set $${hi} ${value[0]}) (local.set $${lo} ${value[1]})`),
      };
    },
    dot(a, b, count, weights) {
      const [hi, lo] = declare();
      const extra = weights ? `${weights[0]} (f64.const ${weights[1]})` : "";
      line(`(call $${weights ? "weighted" : "dot"} ${a} ${b} ${count} ${extra})`);
      line(`(local.set $${lo}) (local.set $${hi})`);
      return [get(hi), get(lo)];
    },
    call: (name, result, args) => line(`(call $${name} ${[result, ...args].map(i32).join(" ")})`),
    settle() {
      line("");
      emitter.release();
    },
    text: () =>
      emitter.locals() + locals.map((name) => `(local $${name} f64)`).join("") + lines.join("\n"),
  };
}

/** Sums the leading products exactly and their errors plainly, and renormalises once at the end. */
function dotText(name: string, weighted: boolean, zero: number): string {
  const wide = doubleDoubleEmitter({ type: "f64x2", fused: hasFusedMultiplyAdd(), prefix: "w" });
  const narrow = doubleDoubleEmitter({ type: "f64" });
  const twoCells = (pointer: string, direction: number): PairText => {
    // An odd count ends with a zero term.
    const second = `(select ${plus(get(pointer), direction * CELL)} ${i32(zero)}
      (i32.gt_s ${get("count")} ${i32(1)}))`;
    const part = (offset: number): string =>
      wide.hold(`(f64x2.replace_lane 1 (f64x2.splat (f64.load offset=${offset} ${get(pointer)}))
        (f64.load offset=${offset} ${second}))`);
    return [part(0), part(8)];
  };
  const plain = twoCells("a", 1);
  const a = weighted ? wide.mulNumber(plain, get("weights")) : plain;
  const b = twoCells("b", -1);
  const [product, productError] = wide.twoProduct(a[0], b[0]);
  const [sum, sumError] = wide.twoSum(get("sum"), product);
  const cross = `(f64x2.add (f64x2.mul ${a[0]} ${b[1]}) (f64x2.mul ${a[1]} ${b[0]}))`;
  const errors = `(f64x2.add ${sumError} (f64x2.add ${productError} ${cross}))`;
  const lanes = (local: string): string[] =>
    [0, 1].map((lane) => narrow.hold(`(f64x2.extract_lane ${lane} ${get(local)})`));
  const [left, right] = lanes("sum");
  const [head, tail] = narrow.twoSum(left, right);
  const rest = narrow.hold(`(f64.add ${tail} (f64.add ${lanes("errors").join(" ")}))`);
  const result = narrow.twoSum(head, rest);
  const firstWeights = `(local.set $weights (f64x2.replace_lane 1 (f64x2.splat ${get("weight")})
    (f64.add ${get("weight")} ${get("slope")})))`;
  const nextWeights = `(local.set $weights (f64x2.add ${get("weights")}
    (f64x2.splat (f64.add ${get("slope")} ${get("slope")}))))`;
  return `(func $${name} (param $a i32) (param $b i32) (param $count i32)
    ${weighted ? "(param $weight f64) (param $slope f64)" : ""} (result f64 f64)
    (local $sum v128) (local $errors v128) (local $weights v128) ${wide.locals()} ${narrow.locals()}
    ${weighted ? firstWeights : ""}
    (if ${get("count")} (then (loop $next
      ${wide.take()}
      (local.set $errors (f64x2.add ${get("errors")} ${errors}))
      (local.set $sum ${sum})
      ${weighted ? nextWeights : ""}
      ${bump("a", 2 * CELL)} ${bump("b", -2 * CELL)} ${bump("count", -2)}
      (br_if $next (i32.gt_s ${get("count")} ${i32(0)})))))
    ${narrow.take()} ${result.join(" ")})`;
}

export function doubleDoubleFormat(): Format<DoubleDouble, PairText> {
  const read = (cells: Float64Array, index: number): DoubleDouble => [
    cells[index],
    cells[index + 1],
  ];
  const write = (cells: Float64Array, index: number, value: DoubleDouble): void => {
    cells[index] = value[0];
    cells[index + 1] = value[1];
  };
  return {
    arithmetic: doubleDouble,
    lanes: 1,
    cost: 10,
    read,
    write,
    order: (k) => doubleDouble.fromRational({ num: 1n, den: BigInt(k) }),
    code: doubleDoubleCode,
    signature: (arity) => `(param${" i32".repeat(arity + 1)})`,
    importOf:
      (op, cells) =>
      (result, x, y = x) =>
        write(cells(), result / 8, doubleDouble[op](read(cells(), x / 8), read(cells(), y / 8))),
    dotText: (zero) => dotText("dot", false, zero) + dotText("weighted", true, zero),
  };
}
