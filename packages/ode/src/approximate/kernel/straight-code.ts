// Straight-line code on pairs of doubles, written as bytes. Assembling that much text would take
// several times longer than all the rest of compiling a model.
import { Bytes, functionBody, moduleBytes, OPCODE } from "@enclose/expression/compiler";
import { CELL } from "./layout.js";

/** Writes the instructions that push a value. */
export type Push = (out: Bytes) => void;

const SIMD = 0xfd;
const VECTOR_CONSTANT = 0x0c;

function instruction(opcode: number): (...operands: Push[]) => Push {
  return (...operands) =>
    (out) => {
      for (const push of operands) push(out);
      out.instruction(SIMD, opcode);
    };
}

export class StraightCode {
  readonly neg = instruction(0xed);
  readonly sqrt = instruction(0xef);
  readonly add = instruction(0xf0);
  readonly sub = instruction(0xf1);
  readonly mul = instruction(0xf2);
  readonly div = instruction(0xf3);
  readonly scale = this.mul;
  readonly sqr = (x: Push): Push => this.mul(x, x);
  private readonly out = new Bytes();
  private locals = 0;

  constant(x: number): Push {
    const bytes = new Uint8Array(Float64Array.of(x, x).buffer);
    return (out) => out.instruction(SIMD, VECTOR_CONSTANT).append(bytes);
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
