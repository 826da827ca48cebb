import type { Arithmetic } from "@enclose/core";
import type { Operation } from "@enclose/expression/series";

/** A constant address, or the text of one. */
export type Address = number | string;

export const i32 = (x: Address): string => (typeof x === "number" ? `(i32.const ${x})` : x);
export const get = (name: string): string => `(local.get $${name})`;
export const plus = (a: Address, b: Address): string => `(i32.add ${i32(a)} ${i32(b)})`;
export const bump = (name: string, by: number): string =>
  `(local.set $${name} ${plus(get(name), by)})`;

/** The body of one WebAssembly function, written in some number format with values `V`. */
export interface Code<V>
  extends Record<"add" | "sub" | "mul" | "div", (x: V, y: V) => V>,
    Record<"neg" | "sqr" | "sqrt", (x: V) => V> {
  load(address: Address): V;
  store(address: Address, value: V): void;
  constant(value: number): V;
  /** The product with a power of two. */
  scale(x: V, by: V): V;
  /** `x / k`, given the cell `Format.order(k)`. */
  overOrder(x: V, order: V): V;
  /** Declares a variable, which holds a value that is needed more than once. */
  variable(): { readonly value: V; set(value: V): void };
  /** `Σ a[j]·b[−j]` over `count` cells, each times `weight + slope·j` if `weights` gives the two. */
  dot(a: string, b: string, count: string, weights?: readonly [string, number]): V;
  /** Stores a function of stored arguments, computed by the arithmetic. */
  call(op: Operation, result: Address, args: readonly Address[]): void;
  line(statement: string): void;
  /** Says that no value computed so far will be used again, variables aside. */
  settle(): void;
  /** The declarations and the statements. */
  text(): string;
}

/** A number type `T` that kernels can be generated for. */
export interface Format<T, V = unknown> {
  readonly arithmetic: Arithmetic<T>;
  readonly lanes: 1 | 2;
  /** About how much slower than doubles it is. */
  readonly cost: number;
  /** `cells[index]` is a lane's first double. */
  read(cells: Float64Array, index: number): T;
  write(cells: Float64Array, index: number, value: T): void;
  order(k: number): T;
  code(): Code<V>;
  /** The signature of the imports that `Code.call` uses, and one such import. */
  signature(arity: number): string;
  importOf(op: Operation, cells: () => Float64Array): (...args: number[]) => unknown;
  /** The functions that `Code.dot` calls. `zero` is the address of a zero cell. */
  dotText(zero: number): string;
}

const NATIVE: readonly string[] = ["add", "sub", "mul", "div", "neg", "sqr", "sqrt"];

/** Whether `Code` has the operation itself. Others go through `Code.call`. */
export function isNative(op: string): op is "add" | "sub" | "mul" | "div" | "neg" | "sqr" | "sqrt" {
  return NATIVE.includes(op);
}

type Operations<V> = Pick<Code<V>, "add" | "sub" | "mul" | "div" | "neg" | "scale" | "constant">;

/** `total + weight · x`, where an absent total is zero. */
export function accumulate<V>(code: Operations<V>, total: V | undefined, weight: number, x: V): V {
  if (weight === -1) return total === undefined ? code.neg(x) : code.sub(total, x);
  const times = Math.abs(weight) === 2 ? code.scale : code.mul;
  const term = weight === 1 ? x : times(x, code.constant(weight));
  return total === undefined ? term : code.add(total, term);
}

/** `x / n` for a whole number `n`. */
export function divide<V>(code: Operations<V>, x: V, n: number): V {
  if (n === 1) return x;
  return (n & (n - 1)) === 0 ? code.scale(x, code.constant(1 / n)) : code.div(x, code.constant(n));
}
