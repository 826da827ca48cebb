// Doubles, with two trajectories in the lanes of each vector. A lone trajectory pays nothing for
// the other lane, which holds NaN.
import { doubleArithmetic } from "@enclose/expression";
import { leadingFunction } from "@enclose/expression/series";
import { bump, type Code, type Format, get, i32 } from "./code.js";
import { CELL } from "./layout.js";

const op =
  (name: string) =>
  (...operands: string[]): string =>
    `(f64x2.${name} ${operands.join(" ")})`;

/** The vector of a function's results, lane by lane. An empty lane skips the call. */
function laneCall(name: string, args: readonly string[]): string {
  const inLane = (lane: number): string[] => args.map((x) => `(f64x2.extract_lane ${lane} ${x})`);
  const call = (lane: number): string => {
    const [first] = inLane(lane);
    return `(if (result f64) (f64.eq ${first} ${first})
      (then (call $${name} ${inLane(lane).join(" ")})) (else ${first}))`;
  };
  return `(f64x2.replace_lane 1 (f64x2.splat ${call(0)}) ${call(1)})`;
}

function doubleCode(): Code<string> {
  const lines: string[] = [];
  let variables = 0;
  const load: Code<string>["load"] = (address) => `(v128.load ${i32(address)})`;
  const code: Code<string> = {
    add: op("add"),
    sub: op("sub"),
    mul: op("mul"),
    div: op("div"),
    neg: op("neg"),
    sqrt: op("sqrt"),
    scale: op("mul"),
    overOrder: op("div"),
    sqr: (x) => `(f64x2.mul ${x} ${x})`,
    load,
    store: (address, value) => code.line(`(v128.store ${i32(address)} ${value})`),
    constant: (x) => `(v128.const f64x2 ${x} ${x})`,
    variable() {
      const name = `v${variables++}`;
      return { value: get(name), set: (value) => code.line(`(local.set $${name} ${value})`) };
    },
    dot: (a, b, count, weights) =>
      weights
        ? `(call $weighted ${a} ${b} ${count} ${weights[0]} (f64.const ${weights[1]}))`
        : `(call $dot ${a} ${b} ${count})`,
    call: (name, result, args) => code.store(result, laneCall(name, args.map(load))),
    line: (statement) => void lines.push(statement),
    settle() {},
    text: () =>
      Array.from({ length: variables }, (_, i) => `(local $v${i} v128)`).join(" ") +
      lines.join("\n"),
  };
  return code;
}

function dotText(name: string, weighted: boolean): string {
  const product = `(f64x2.mul (v128.load ${get("a")}) (v128.load ${get("b")}))`;
  const term = weighted ? `(f64x2.mul ${product} (f64x2.splat ${get("weight")}))` : product;
  return `(func $${name} (param $a i32) (param $b i32) (param $count i32)
    ${weighted ? "(param $weight f64) (param $slope f64)" : ""} (result v128) (local $sum v128)
    (if ${get("count")} (then (loop $next
      (local.set $sum (f64x2.add ${get("sum")} ${term}))
      ${weighted ? `(local.set $weight (f64.add ${get("weight")} ${get("slope")}))` : ""}
      ${bump("a", CELL)} ${bump("b", -CELL)} ${bump("count", -1)}
      (br_if $next ${get("count")}))))
    ${get("sum")})`;
}

export function doubleFormat(): Format<number, string> {
  return {
    arithmetic: doubleArithmetic,
    lanes: 2,
    cost: 1,
    read: (cells, index) => cells[index],
    write(cells, index, value) {
      cells[index] = value;
    },
    order: (k) => k,
    code: doubleCode,
    signature: (arity) => `(param${" f64".repeat(arity)}) (result f64)`,
    importOf: (op) => leadingFunction({ op, args: [] }, doubleArithmetic),
    dotText: () => dotText("dot", false) + dotText("weighted", true),
  };
}
