// Straight-line code on pairs of doubles, written as bytes. Assembling that much text would take
// several times longer than all the rest of compiling a model.
import { Bytes, functionBody, moduleBytes, OPCODE } from "@enclose/expression/compiler";
import { CELL } from "./layout.js";

/** Writes the instructions that push a value. */
export type Push = (out: Bytes) => void;

const SIMD = 0xfd;
const VECTOR_CONSTANT = 0x0c;
const SHIFT_LEFT = 0xcb;
const SHIFT_RIGHT = 0xcc;

/** Opcodes from 0x80 on take two bytes, of which the second is 1. */
const emit = (out: Bytes, opcode: number): unknown => out.byte(SIMD).byte(opcode).byte(1);

const unary =
  (opcode: number) =>
  (x: Push): Push =>
  (out) => {
    x(out);
    emit(out, opcode);
  };

const binary =
  (opcode: number) =>
  (x: Push, y: Push): Push =>
  (out) => {
    x(out);
    y(out);
    emit(out, opcode);
  };

export class StraightCode {
  readonly neg = unary(0xed);
  readonly sqrt = unary(0xef);
  readonly add = binary(0xf0);
  readonly sub = binary(0xf1);
  readonly mul = binary(0xf2);
  readonly div = binary(0xf3);
  /** These two give their first operand if either is NaN. */
  readonly min = binary(0xf6);
  readonly max = binary(0xf7);
  /** These two take the bits of doubles as integers. */
  readonly addBits = binary(0xce);
  readonly subBits = binary(0xd1);
  readonly scale = this.mul;
  readonly sqr = (x: Push): Push => this.mul(x, x);
  private readonly out = new Bytes();
  private locals = 0;
  private readonly pair = new Float64Array(2);
  private readonly pairBytes = new Uint8Array(this.pair.buffer);

  readonly constant =
    (x: number): Push =>
    (out) => {
      this.pair.fill(x);
      out.instruction(SIMD, VECTOR_CONSTANT).append(this.pairBytes);
    };

  /** Shifts bits to the left, or by a negative count to the right, keeping the sign. Up to 63. */
  shift(x: Push, count: number): Push {
    const by: Push = (out) => out.instruction(OPCODE.i32, Math.abs(count));
    return binary(count < 0 ? SHIFT_RIGHT : SHIFT_LEFT)(x, by);
  }

  load(address: number): Push {
    return (out) => out.load(address / CELL);
  }

  /** Computes a value now, for any number of later uses, and stores it if given an address. */
  keep(value: Push, address?: number): Push {
    const local = this.locals++;
    value(this.out);
    this.out.instruction(OPCODE.set, local);
    if (address !== undefined) this.out.store(address / CELL, local);
    return (out) => out.instruction(OPCODE.get, local);
  }

  /** Calls an import, which works on memory. */
  call(index: number): void {
    this.out.instruction(OPCODE.call, index);
  }

  /** The code as a function. */
  instantiate(memory: WebAssembly.Memory, imports: readonly unknown[]): () => void {
    const body = functionBody(this.locals, this.out);
    const bytes = moduleBytes(
      imports.map(() => false),
      [body],
      [imports.length],
    );
    const host = { ...imports, memory } as WebAssembly.ModuleImports;
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host })
      .exports[0] as () => void;
  }
}
