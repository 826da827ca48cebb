// Its own entry point, so that packages with fixed kernels alone do not load the assembler.
import compile from "watr/compile";
import { backend } from "./features.js";

/** The binary form of a module given as text. */
export function assembleBytes(text: string): Uint8Array<ArrayBuffer> {
  return compile(text) as Uint8Array<ArrayBuffer>;
}

/**
 * Assembles WebAssembly text made at run time and instantiates it, synchronously.
 * Gives `undefined` when the twin must run; check `backend()` first to skip building the text.
 */
export function assemble<Exports>(
  text: string,
  imports?: WebAssembly.Imports,
): Exports | undefined {
  if (backend() === "typescript") return undefined;
  const module = new WebAssembly.Module(assembleBytes(text));
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
