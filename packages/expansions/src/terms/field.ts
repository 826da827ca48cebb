import type { Base, Expansion } from "./canonical.js";

/** Bounds on the relative error of each operation. `sub` and `sqr` share those of `add` and `mul`. */
export interface ErrorBounds {
  readonly add: number;
  readonly mul: number;
  readonly div: number;
  readonly sqrt: number;
}

/** What a format supplies. Everything else is derived from it. */
export interface Field<T extends Expansion> {
  readonly terms: number;
  readonly base: Base;
  readonly errorBounds: ErrorBounds;
  add(x: T, y: T): T;
  sub(x: T, y: T): T;
  mul(x: T, y: T): T;
  div(x: T, y: T): T;
  sqrt(x: T): T;
  neg(x: T): T;
  /** `x·2^k` for an integer k. */
  scale(x: T, k: number): T;
  fromNumber(x: number): T;
}
