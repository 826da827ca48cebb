import { kernel, reserve } from "@enclose/wasm";
import { modelKernel } from "../generated/models.js";
import type { Monomials } from "../monomials.js";
import type { Machine } from "./layout.js";
import { twinMachine } from "./twin.js";

interface Exports extends Machine {
  readonly memory: WebAssembly.Memory;
  configure(bytes: number, span: number, degrees: number, rows: number, rowCount: number): void;
}

/** A machine, and the array whose cells it works on from `base` on. */
export interface Storage {
  readonly machine: Machine;
  readonly data: Float64Array;
  readonly base: number;
}

const models = /* @__PURE__ */ kernel<Exports>(modelKernel);

/** Room for `doubles` doubles of cells. The kernel's result and its tables lie before them. */
export function createStorage(monomials: Monomials, doubles: number): Storage {
  const exports = models.fresh();
  if (exports === undefined) {
    const data = new Float64Array(doubles);
    return { machine: twinMachine(monomials, data), data, base: 0 };
  }
  const { size, order, ends, divisors, products } = monomials;
  // In 32-bit words.
  const degrees = 4 * ((size + 3) >> 1);
  const rows = degrees + 4 * (order + 1);
  let entry = rows + 4 * products.length;
  const last = products.reduce((total, row) => total + (row.length & ~1), entry);
  const base = 2 * ((last + 3) >> 2);
  reserve(exports.memory, 8 * (base + doubles));
  const words = new Int32Array(exports.memory.buffer);
  const data = new Float64Array(exports.memory.buffer);
  for (let d = 0; d <= order; d++) {
    words[degrees + 4 * d] = 8 * ends[d];
    data[degrees / 2 + 2 * d + 1] = divisors[d];
  }
  products.forEach((row, i) => {
    words.set([8 * row[0], 4 * entry, 4 * (entry + (row.length & ~1))], rows + 4 * i);
    for (let j = 1; j < row.length; j++) words[entry++] = 8 * row[j];
    // A row is filled to whole vectors with the unused double after the result.
    if (row.length % 2 === 0) words[entry++] = 8 * size;
  });
  exports.configure(8 * size, 16 * order, 4 * degrees, 4 * rows, products.length);
  return { machine: exports, data, base };
}
