import { EncloseError } from "@enclose/core";
import { decode } from "./bytes.js";
import { fusedProbe, simdProbe } from "./generated/probes.js";

/** What runs the kernels. Both give the same guarantees; last bits may differ. */
export type Backend = "wasm" | "typescript";

let wanted: Backend = "wasm";
let simd: boolean | undefined;
let fused: boolean | undefined;

/** A probe's exports, or nothing where WebAssembly is absent, barred or lacks the feature. */
function probe<Exports>(base64: string): Exports | undefined {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(decode(base64))).exports as Exports;
  } catch {
    return undefined;
  }
}

/** The backend in use: `"wasm"` unless it was switched off or WebAssembly SIMD cannot run here. */
export function backend(): Backend {
  if (wanted === "typescript") return wanted;
  simd ??= probe<{ twice(x: number): number }>(simdProbe)?.twice(1) === 2;
  return simd ? "wasm" : "typescript";
}

/**
 * Switches all packages to their TypeScript twins, or back to WebAssembly where it can run.
 * A model that is already compiled keeps the backend it was compiled for.
 */
export function setBackend(choice: Backend): void {
  if (choice !== "wasm" && choice !== "typescript") {
    throw new EncloseError(
      "invalid-argument",
      `the backend is "wasm" or "typescript", not ${JSON.stringify(choice)}`,
    );
  }
  wanted = choice;
}

/**
 * Whether relaxed SIMD's multiply-add runs here and rounds once. WebAssembly requires an engine to
 * make the same choice at every use, so one trial decides.
 */
export function hasFusedMultiplyAdd(): boolean {
  if (backend() === "typescript") return false;
  if (fused === undefined) {
    const exports = probe<Record<"madd" | "nmadd", (a: number, c: number) => number>>(fusedProbe);
    // (2^27 + 1)² = 2^54 + 2^28 + 1, whose last 1 is lost if the product is rounded.
    const a = 134217729;
    fused = exports?.madd(a, -(a * a)) === 1 && exports.nmadd(a, a * a) === -1;
  }
  return fused;
}
