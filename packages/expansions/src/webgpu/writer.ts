import type { Scalars } from "../networks/pair.js";

const TYPES = ["", "f32", "vec2f", "", "vec4f"];

/** Writes WGSL functions whose every rounding passes through `df64_keep`. */
export interface Writer extends Scalars<string> {
  /** A call of a written function: each argument, like the result, is a list of 1, 2 or 4 terms. */
  call<Result>(name: string, size: number, ...operands: (readonly string[])[]): Result;
  /** A function of arguments with the given numbers of terms. */
  define(name: string, sizes: number[], body: (...operands: never[]) => readonly string[]): string;
}

export function writer(): Writer {
  const lines: string[] = [];
  function hold(expression: string): string {
    lines.push(`  let t${lines.length} = ${expression};`);
    return `t${lines.length - 1}`;
  }
  const kept = (expression: string): string => hold(`df64_keep(${expression})`);
  const termsOf = (name: string, size: number): string[] =>
    size === 1 ? [name] : Array.from({ length: size }, (_, i) => `${name}[${i}]`);
  const joined = (terms: readonly string[]): string =>
    terms.length === 1 ? terms[0] : `${TYPES[terms.length]}(${terms.join(", ")})`;

  return {
    precision: 24,
    add: (a, b) => kept(`${a} + ${b}`),
    sub: (a, b) => kept(`${a} - ${b}`),
    mul: (a, b) => kept(`${a} * ${b}`),
    div: (a, b) => kept(`${a} / ${b}`),
    sqrt: (a) => kept(`sqrt(${a})`),
    neg: (a) => `(-${a})`,
    constant: (value) => `${value}f`,
    call: <Result>(name: string, size: number, ...operands: (readonly string[])[]) =>
      termsOf(hold(`${name}(${operands.map(joined).join(", ")})`), size) as Result,
    define(name, sizes, body) {
      // The arguments are kept too, or the caller's last product could fuse with the first sum.
      const operands = sizes.map((size, i) => termsOf("abc"[i], size).map(kept));
      const result = body(...(operands.map((x) => (x.length === 1 ? x[0] : x)) as never[]));
      const parameters = sizes.map((size, i) => `${"abc"[i]}: ${TYPES[size]}`).join(", ");
      const wide = result.length === 8;
      const type = wide ? "mat2x4f" : TYPES[result.length];
      const value = wide ? `mat2x4f(${result.join(", ")})` : joined(result);
      return [
        `fn ${name}(${parameters}) -> ${type} {`,
        ...lines.splice(0),
        `  return ${value};`,
        "}",
      ].join("\n");
    },
  };
}
