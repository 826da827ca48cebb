import { type Kernel, kernel } from "@enclose/wasm";
import { EXP_TABLE, LOG_TABLE, type Loops, SINE_TABLE } from "./bulk-layout.js";
import { elementary } from "./generated/elementary.js";
import { expTable } from "./points/exp.js";
import { logTable } from "./points/log.js";
import { sineTable } from "./points/sine.js";

type Name = "exp" | "log" | "sin" | "cos";
type Exports = Loops<Name> & Record<`${Name}Vector`, WebAssembly.ImportValue>;

const loader: Kernel<Exports> = /* @__PURE__ */ kernel(elementary);
let hasTables = false;

/** The elementary functions in SIMD, or `undefined` when the twins must run. */
export function elementaryKernel(): Exports | undefined {
  const simd = loader.shared();
  if (simd && !hasTables) {
    const heap = new Float64Array(simd.memory.buffer);
    heap.set(expTable(), EXP_TABLE / 8);
    heap.set(logTable(), LOG_TABLE / 8);
    heap.set(sineTable(), SINE_TABLE / 8);
    hasTables = true;
  }
  return simd;
}

/**
 * WebAssembly functions for generated modules to import, so that they need not call JavaScript. Each
 * has the type `(param v128) (result v128)` and maps (lo, hi) to the ends that `expInto` and its kin
 * give. For an unusual argument, such as an unbounded or tiny one, it gives NaN in both lanes: call
 * the function on endpoints then. `undefined` where WebAssembly is not in use.
 */
export function simdFunctions(): Record<Name, WebAssembly.ImportValue> | undefined {
  const simd = elementaryKernel();
  return (
    simd && { exp: simd.expVector, log: simd.logVector, sin: simd.sinVector, cos: simd.cosVector }
  );
}
