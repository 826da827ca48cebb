import { EncloseError } from "@enclose/core";
import { butterfly } from "../networks/butterfly.js";
import { karpDiv, karpSqrt } from "../networks/karp.js";
import { type Pair, type PairOperations, pairOperations } from "../networks/pair.js";
import { type Quad, quadOperations } from "../networks/quad.js";
import { type Writer, writer } from "./writer.js";

export interface WgslOptions {
  /**
   * A WGSL expression of type `u32` that is zero, but not so that the compiler can know it: a field
   * of a uniform buffer, such as `"params.zero"`. WGSL lets compilers reassociate and fuse, which
   * would cancel every error term. Each rounded result is therefore XOR-ed with this value.
   */
  readonly zero: string;
}

/** Pair operations that call the written functions. */
function pairCalls(w: Writer): PairOperations<string> {
  return {
    ...pairOperations(w),
    twoSum: (a, b) => w.call("df64_two_sum", 2, [a], [b]),
    twoProduct: (a, b) => w.call("df64_two_product", 2, [a], [b]),
    add: (x, y) => w.call("df64_add", 2, x, y),
    sub: (x, y) => w.call("df64_sub", 2, x, y),
    mul: (x, y) => w.call("df64_mul", 2, x, y),
  };
}

/** The exact operations of a type whose terms are canonical, and so compare in order. */
function exactOperations(name: string, size: number): string {
  const type = `vec${size}f`;
  let less = `a[${size - 1}] < b[${size - 1}]`;
  for (let i = size - 2; i >= 0; i--)
    less = `a[${i}] < b[${i}] || (a[${i}] == b[${i}] && (${less}))`;
  const comparisons = {
    equal: "all(a == b)",
    not_equal: "any(a != b)",
    less,
    less_or_equal: `${name}_less(a, b) || all(a == b)`,
    greater: `${name}_less(b, a)`,
    greater_or_equal: `${name}_less_or_equal(b, a)`,
  };
  return [
    `fn ${name}_from(a: f32) -> ${type} { return ${type}(a${", 0".repeat(size - 1)}); }`,
    `fn ${name}_abs(a: ${type}) -> ${type} { return select(a, -a, a[0] < 0); }`,
    `fn ${name}_scale(a: ${type}, k: i32) -> ${type} { return ldexp(a, vec${size}i(k)); }`,
    `fn ${name}_sqr(a: ${type}) -> ${type} { return ${name}_mul(a, a); }`,
    `fn ${name}_sqrt(a: ${type}) -> ${type} { if (a[0] == 0) { return a; } return ${name}_positive_sqrt(a); }`,
    ...Object.entries(comparisons).map(
      ([test, value]) => `fn ${name}_${test}(a: ${type}, b: ${type}) -> bool { return ${value}; }`,
    ),
  ].join("\n");
}

/**
 * WGSL for df64 values, which are `vec2f`, to put in front of a shader. All its names start with `df64_`.
 *
 * Guarantee: on a device that passes `probeDevice`, sums and products are those of `df64`, while no
 * term underflows and operands stay under 2^115. A division also splits its quotient and the
 * reciprocal of its divisor, so they must too. WGSL does not promise infinities or NaN.
 */
export function df64Wgsl(options: WgslOptions): string {
  const zero = options?.zero;
  if (typeof zero !== "string" || !/^\s*[A-Za-z_(]/.test(zero)) {
    throw new EncloseError(
      "invalid-argument",
      `zero must name a u32 that is read at run time, such as "params.zero", not ${JSON.stringify(zero)}`,
    );
  }
  const w = writer();
  const inline = pairOperations(w);
  const calls = pairCalls(w);
  return [
    `fn df64_keep(a: f32) -> f32 { return bitcast<f32>(bitcast<u32>(a) ^ (${zero})); }`,
    w.define("df64_two_sum", [1, 1], inline.twoSum),
    w.define("df64_two_product", [1, 1], inline.twoProduct),
    w.define("df64_add", [2, 2], inline.add),
    w.define("df64_sub", [2, 2], inline.sub),
    w.define("df64_mul", [2, 2], inline.mul),
    w.define("df64_div", [2, 2], (x: Pair<string>, y: Pair<string>) => karpDiv(w, calls, x, y)),
    w.define("df64_positive_sqrt", [2], (x: Pair<string>) => karpSqrt(w, calls, x)),
    w.define("df64_butterfly", [4, 4, 4], (turn: Quad<string>, a: Quad<string>, b: Quad<string>) =>
      butterfly(calls, turn, a, b).flat(),
    ),
    exactOperations("df64", 2),
    "",
  ].join("\n");
}

// canonical() of terms/canonical.ts, in place and with a cap on the sweeps, so that NaN cannot hang a
// device. The second round makes a last term that is a tie go to the even side.
const SETTLE = `fn qf128_renormalize(terms: array<f32, 8>) -> vec4f {
  var t = terms;
  for (var turn = 0; turn < 8; turn++) {
    let first = turn % 4;
    if (turn == 4) {
      if (df64_keep(t[2] + t[3]) == t[2]) { break; }
      for (var i = 4; i < 8; i++) { t[i] = 0; }
    }
    var changed = true;
    for (var sweep = 0; changed && sweep < 64; sweep++) {
      changed = false;
      for (var i = 6; i >= first; i--) {
        let pair = df64_two_sum(t[i], t[i + 1]);
        changed = changed || pair[0] != t[i];
        t[i] = pair[0];
        t[i + 1] = pair[1];
      }
    }
    let step = df64_keep(2 * t[first + 1]);
    let neighbour = df64_keep(t[first] + step);
    if (sign(step) * sign(t[first + 2]) > 0 && df64_keep(neighbour - t[first]) == step) {
      t[first] = neighbour;
      t[first + 1] = -t[first + 1];
    }
  }
  return vec4f(t[0], t[1], t[2], t[3]);
}`;

/** {@link df64Wgsl}, and with it the same for qf128 values, which are `vec4f`, as `qf128_…`. */
export function qf128Wgsl(options: WgslOptions): string {
  const w = writer();
  const settle = (terms: string[]): Quad<string> => {
    const eight = Array.from({ length: 8 }, (_, i) => terms[i] ?? "0f");
    return w.call("qf128_renormalize", 4, [`array(${eight.join(", ")})`]);
  };
  const quads = quadOperations(w, pairCalls(w), settle);
  return [
    df64Wgsl(options),
    SETTLE,
    w.define("qf128_add", [4, 4], quads.add),
    w.define("qf128_add_fast", [4, 4], quads.addFast),
    w.define("qf128_sub", [4, 4], quads.sub),
    w.define("qf128_mul", [4, 4], quads.mul),
    w.define("qf128_div", [4, 4], quads.div),
    w.define("qf128_positive_sqrt", [4], quads.sqrt),
    exactOperations("qf128", 4),
    "",
  ].join("\n");
}
