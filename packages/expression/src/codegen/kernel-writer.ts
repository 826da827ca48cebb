import { EncloseError } from "@enclose/core";
import { backend } from "@enclose/wasm";
import { assembleInstructions, Bytes, functionBody, moduleBytes, OPCODE } from "./binary.js";

/** Two doubles in generated code. It belongs to the function being written, unless it is a constant. */
export type Vector = number & { readonly vector: true };

/** JavaScript that generated code calls. Operand k is in slot k of `memory`, and so is result k. */
export type Host = (memory: Float64Array) => void;

/** Generated code, ready to run. */
export interface Kernel {
  /** Slot k is the elements 2k and 2k + 1. The memory never grows, so views of it stay valid. */
  readonly memory: Float64Array;
  /** In the order written. Each gives 0 if it ran to its end, and 1 if a step left early. */
  readonly functions: readonly (() => number)[];
}

/** The locals that hold a step's operands. Slots of the same numbers pass operands to a host. */
const OPERANDS = ["a", "b", "c", "d"];

/** The constants that any step may read. */
const CONSTANTS: Readonly<Record<string, readonly [number, number]>> = {
  zero: [0, 0],
  one: [1, 1],
  inf: [Infinity, Infinity],
  most: [Number.MAX_VALUE, Number.MAX_VALUE],
  least: [-Number.MAX_VALUE, -Number.MAX_VALUE],
  /** The sign bit of the first lane. */
  flip: [-0, 0],
  /** The lowest bit of each lane. */
  bit: [Number.MIN_VALUE, Number.MIN_VALUE],
  /** 2^-53·(1 + 2^-52) */
  phi: [1.1102230246251568e-16, 1.1102230246251568e-16],
  /** 2^-969 */
  floor: [2.004168360008973e-292, 2.004168360008973e-292],
};

/** Engines take more than linear time to optimise a function, so long ones are cut into parts. */
const STEPS_PER_PART = 400;

type Step = { readonly operands: readonly Vector[]; readonly results: readonly Vector[] } & (
  | { readonly code: Uint8Array }
  | { readonly host: number; readonly quick?: number }
  | { readonly load: number }
  | { readonly store: number }
);

/** A map takes −0 for 0. */
type Key = number | "-0";
const keyOf = (x: number): Key => (Object.is(x, -0) ? "-0" : x);

const assembled = /* @__PURE__ */ new Map<string, Uint8Array>();

/** Writes straight-line WebAssembly SIMD of any length, from steps given as text. */
export class KernelWriter {
  private readonly locals = [...OPERANDS, "t", "u", "v", "w", ...Object.keys(CONSTANTS)];
  private readonly functions: Step[][] = [];
  private steps: Step[] = [];
  private readonly hosts = new Map<string, { host: Host } | { quick: WebAssembly.ImportValue }>();
  private readonly constants = new Map<Key, Map<Key, Vector>>();
  private readonly contents: [slot: number, first: number, second: number][] = [];
  /** The slot of each vector that lives in memory: the constants, and what passes between parts. */
  private readonly homes = new Map<Vector, number>();
  private slotCount = OPERANDS.length;
  private vectorCount = 0;
  private firstVector = 0;

  /** Sets aside slots of memory, and gives the number of the first. */
  reserve(count: number): number {
    this.slotCount += count;
    return this.slotCount - count;
  }

  constant(first: number, second: number = first): Vector {
    const seconds = this.constants.get(keyOf(first)) ?? new Map<Key, Vector>();
    const known = seconds.get(keyOf(second));
    if (known !== undefined) return known;
    const [vector, slot] = [this.fresh(), this.reserve(1)];
    this.constants.set(keyOf(first), seconds.set(keyOf(second), vector));
    this.homes.set(vector, slot);
    this.contents.push([slot, first, second]);
    return vector;
  }

  load(slot: number): Vector {
    const result = this.fresh();
    this.steps.push({ load: slot, operands: [], results: [result] });
    return result;
  }

  store(slot: number, x: Vector): void {
    this.steps.push({ store: slot, operands: [x], results: [] });
  }

  /**
   * Adds a step: WebAssembly text that leaves one vector on the stack. It finds its operands in the
   * locals `$a` to `$d`, and may overwrite those and `$t` to `$w`. It may read the constants `$zero`,
   * `$one`, `$inf`, `$most`, `$least`, `$flip`, `$bit`, `$phi` and `$floor`, and leave the function
   * with `(return (i32.const 1))`. Each distinct text is assembled once and kept, so pass numbers
   * that vary as constant operands.
   */
  step(text: string, ...operands: Vector[]): Vector {
    const code = assembled.get(text) ?? assembleInstructions(text, this.locals);
    assembled.set(text, code);
    const result = this.fresh();
    this.steps.push({ code, operands, results: [result] });
    return result;
  }

  /**
   * Adds a call to JavaScript with up to four operands and results. One `name` means one function.
   * `quick` is a WebAssembly function of one vector to try first; it gives NaN to decline.
   */
  call(
    name: string,
    host: Host,
    operands: readonly Vector[],
    count = 1,
    quick?: WebAssembly.ImportValue,
  ): Vector[] {
    const indexOf = (key: string): number => [...this.hosts.keys()].indexOf(key);
    if (!this.hosts.has(name)) this.hosts.set(name, { host });
    if (quick) this.hosts.set(`quick ${name}`, { quick });
    const results = Array.from({ length: count }, () => this.fresh());
    this.steps.push({
      host: indexOf(name),
      quick: quick && indexOf(`quick ${name}`),
      operands,
      results,
    });
    return results;
  }

  /** Ends the function being written, and gives its position in the kernel. */
  endFunction(): number {
    const stray = (x: Vector): boolean => x < this.firstVector && !this.homes.has(x);
    if (this.steps.some(({ operands }) => operands.some(stray))) {
      throw new EncloseError("invalid-argument", "a step reads a vector of an earlier function");
    }
    this.firstVector = this.vectorCount;
    this.functions.push(this.steps);
    this.steps = [];
    return this.functions.length - 1;
  }

  /** Compiles the functions ended so far. Gives `undefined` when the TypeScript twin must run. */
  instantiate(): Kernel | undefined {
    if (backend() === "typescript") return undefined;
    const bodies: Uint8Array[] = [];
    const define = (body: Uint8Array): number => this.hosts.size + bodies.push(body) - 1;
    const entries = this.functions.map((steps) => {
      const parts = this.cut(steps).map((part) => define(this.encode(part)));
      if (parts.length === 1) return parts[0];
      return define(
        functionBody(
          0,
          parts.reduce((code, part) => code.callOrLeave(part), new Bytes()),
        ),
      );
    });
    const space = allocate(16 * this.slotCount);
    if (!space) return undefined;
    const memory = new Float64Array(space.buffer, 0, 2 * this.slotCount);
    for (const [slot, ...lanes] of this.contents) memory.set(lanes, 2 * slot);
    const imports = [...this.hosts.values()];
    const calls = imports.map((f) => ("quick" in f ? f.quick : f.host.bind(undefined, memory)));
    const onVectors = imports.map((f) => "quick" in f);
    const module = new WebAssembly.Module(moduleBytes(onVectors, bodies, entries));
    const host = { ...Object.fromEntries(calls.entries()), memory: space };
    const { exports } = new WebAssembly.Instance(module, { host });
    return { memory, functions: entries.map((_, k) => exports[k] as () => number) };
  }

  private fresh(): Vector {
    return this.vectorCount++ as Vector;
  }

  /** Cuts a function into parts, and finds a slot for each vector that a later part reads. */
  private cut(steps: readonly Step[]): Step[][] {
    const parts: Step[][] = [];
    for (let first = 0; first < steps.length; first += STEPS_PER_PART) {
      const part = steps.slice(first, first + STEPS_PER_PART);
      const own = new Set<Vector>();
      for (const { operands, results } of part) {
        for (const x of operands) {
          if (!(own.has(x) || this.homes.has(x))) this.homes.set(x, this.reserve(1));
        }
        for (const x of results) own.add(x);
      }
      parts.push(part);
    }
    return parts;
  }

  private encode(part: readonly Step[]): Uint8Array {
    const code = new Bytes();
    const locals = new Map<Vector, number>();
    const copy = (x: Vector, to: number): void => {
      const local = locals.get(x);
      if (local === undefined) code.load(this.homes.get(x) as number);
      else code.instruction(OPCODE.get, local);
      code.instruction(OPCODE.set, to);
    };
    for (const [name, lanes] of Object.entries(CONSTANTS)) {
      copy(this.constant(...lanes), this.locals.indexOf(name));
    }
    for (const step of part) {
      step.operands.forEach(copy);
      if ("code" in step) code.append(step.code);
      else if ("load" in step) code.load(step.load);
      else if ("store" in step) code.store(step.store, 0);
      else if (step.quick !== undefined) code.callQuickly(step.quick, step.host);
      else {
        for (const k of step.operands.keys()) code.store(k, k);
        code.instruction(OPCODE.call, step.host);
      }
      for (const [k, x] of step.results.entries()) {
        const [local, home] = [this.locals.length + locals.size, this.homes.get(x)];
        if ("host" in step) code.load(k);
        code.instruction(OPCODE.set, local);
        locals.set(x, local);
        if (home !== undefined) code.store(home, local);
      }
    }
    return functionBody(this.locals.length + locals.size, code);
  }
}

/** Engines limit how many memories may be alive at once. */
function allocate(bytes: number): WebAssembly.Memory | undefined {
  const pages = Math.ceil(bytes / 65536);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}
