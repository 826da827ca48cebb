// The little of WebAssembly's binary format that it takes to join assembled pieces into a module.
// Assembling text costs milliseconds a kilobyte, so each distinct step is assembled once and copied.
import { assembleBytes } from "@enclose/wasm/assemble";

export const OPCODE = {
  if: 0x04,
  end: 0x0b,
  return: 0x0f,
  call: 0x10,
  get: 0x20,
  set: 0x21,
  i32: 0x41,
} as const;

const TYPE = { none: 0x40, func: 0x60, v128: 0x7b, i32: 0x7f } as const;
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;

/** Bytes under construction. */
export class Bytes {
  private buffer = new Uint8Array(256);
  private length = 0;

  get view(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** An unsigned integer, seven bits to a byte. */
  integer(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.byte(0x80 | (value & 0x7f));
    return this.byte(value);
  }

  instruction(opcode: number, immediate: number): this {
    return this.byte(opcode).integer(immediate);
  }

  /** Pushes the vector in a 16-byte slot of memory. */
  load(slot: number): this {
    return this.instruction(OPCODE.i32, 0)
      .instruction(0xfd, 0)
      .byte(4)
      .integer(16 * slot);
  }

  /** Writes a local to a slot. */
  store(slot: number, local: number): this {
    this.instruction(OPCODE.i32, 0).instruction(OPCODE.get, local);
    return this.instruction(0xfd, 11)
      .byte(4)
      .integer(16 * slot);
  }

  /** Calls a function, and returns 1 if that gives anything but 0. */
  callOrLeave(index: number): this {
    return this.instruction(OPCODE.call, index).append([
      OPCODE.if,
      TYPE.none,
      OPCODE.i32,
      1,
      OPCODE.return,
      OPCODE.end,
    ]);
  }

  /** Passes local 0 to `quick`; if that gives NaN, to `host` through slot 0. The result is in slot 0. */
  callQuickly(quick: number, host: number): this {
    this.instruction(OPCODE.get, 0).instruction(OPCODE.call, quick).instruction(OPCODE.set, 1);
    // f64x2.ne of the result and itself, then v128.any_true.
    this.store(0, 1).instruction(OPCODE.get, 1).instruction(OPCODE.get, 1);
    this.instruction(0xfd, 72).instruction(0xfd, 83).append([OPCODE.if, TYPE.none]);
    return this.store(0, 0).instruction(OPCODE.call, host).byte(OPCODE.end);
  }

  sized(bytes: ArrayLike<number>): this {
    return this.integer(bytes.length).append(bytes);
  }

  name(text: string): this {
    return this.sized(Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const old = this.buffer;
    this.buffer = new Uint8Array(2 * (this.length + count));
    this.buffer.set(old);
  }
}

/** The instructions of `text`, in a function whose first locals are the named vectors. */
export function assembleInstructions(text: string, locals: readonly string[]): Uint8Array {
  const declared = locals.map((name) => `(local $${name} v128)`).join(" ");
  const module = assembleBytes(`(module (memory 1) (func (result i32) ${declared} ${text}))`);
  let at = 8;
  const integer = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (module[at] & 0x7f) << shift;
      if (module[at++] < 0x80) return value;
    }
  };
  while (module[at++] !== SECTION.code) at = integer() + at;
  // Pass the section's size and its count of functions, then the groups of locals.
  integer();
  integer();
  const end = integer() + at;
  for (let groups = integer(); groups > 0; groups--, at++) integer();
  return module.slice(at, end - 1);
}

/** A function of no arguments with this many vector locals, which runs `code` and returns 0. */
export function functionBody(locals: number, code: Bytes): Uint8Array {
  const body = new Bytes().byte(1).integer(locals).byte(TYPE.v128);
  return body.append(code.view).append([OPCODE.i32, 0, OPCODE.end]).view;
}

/**
 * A module that imports `host.memory` and `host.0`, `host.1`, …, which map a vector to a vector where
 * `onVectors` says so, and otherwise take and give nothing. They come first in the numbering of
 * functions. The functions listed in `entries` are exported as `0`, `1`, …
 */
export function moduleBytes(
  onVectors: readonly boolean[],
  bodies: readonly Uint8Array[],
  entries: readonly number[],
): Uint8Array<ArrayBuffer> {
  const module = new Bytes().append([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = (id: number, count: number, item: (bytes: Bytes, k: number) => unknown): void => {
    const content = new Bytes().integer(count);
    for (let k = 0; k < count; k++) item(content, k);
    module.byte(id).sized(content.view);
  };
  const results = [[], [TYPE.i32], [TYPE.v128]];
  section(SECTION.type, 3, (bytes, k) =>
    bytes
      .byte(TYPE.func)
      .sized(k === 2 ? [TYPE.v128] : [])
      .sized(results[k]),
  );
  section(SECTION.import, onVectors.length + 1, (bytes, k) =>
    k < onVectors.length
      ? bytes
          .name("host")
          .name(`${k}`)
          .append([0, onVectors[k] ? 2 : 0])
      : bytes.name("host").name("memory").append([2, 0, 1]),
  );
  section(SECTION.function, bodies.length, (bytes) => bytes.byte(1));
  section(SECTION.export, entries.length, (bytes, k) =>
    bytes.name(`${k}`).instruction(0, entries[k]),
  );
  section(SECTION.code, bodies.length, (bytes, k) => bytes.sized(bodies[k]));
  return module.view;
}
