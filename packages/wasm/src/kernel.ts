import { decode } from "./bytes.js";
import { backend, hasFusedMultiplyAdd } from "./features.js";

/** A fixed kernel, compiled on first use. Both methods give `undefined` when the twin must run. */
export interface Kernel<Exports> {
  /** The one shared instance. */
  shared(): Exports | undefined;
  /** A new instance, whose memory is freed with it: for work whose memory grows with the input. */
  fresh(imports?: WebAssembly.Imports): Exports | undefined;
}

/**
 * Wraps embedded bytes, in base 64, as a lazy kernel. `fused` is a variant with the same exports
 * that uses relaxed SIMD; it is chosen only where multiply-add is known to round once.
 */
export function kernel<Exports>(plain: string, fused?: string): Kernel<Exports> {
  let module: WebAssembly.Module | undefined;
  let instance: Exports | undefined;
  const fresh = (imports?: WebAssembly.Imports): Exports | undefined => {
    if (backend() === "typescript") return undefined;
    module ??= new WebAssembly.Module(decode(fused && hasFusedMultiplyAdd() ? fused : plain));
    return new WebAssembly.Instance(module, imports).exports as Exports;
  };
  return {
    fresh,
    shared() {
      if (backend() === "typescript") return undefined;
      instance ??= fresh();
      return instance;
    },
  };
}
