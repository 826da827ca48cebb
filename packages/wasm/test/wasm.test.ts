import { afterEach, expect, test, vi } from "vitest";
import { assemble } from "../src/assemble.js";
import { simdProbe } from "../src/generated/probes.js";
import { backend, hasFusedMultiplyAdd, kernel, reserve, setBackend } from "../src/index.js";

const text = `(module (memory (export "memory") 1 4) (func (export "one") (result f64) (f64.const 1)))`;

afterEach(() => setBackend("wasm"));

test("a kernel is shared or fresh, and absent when the twins are chosen", () => {
  const probe = kernel(simdProbe);
  expect(probe.shared().twice(21)).toBe(42);
  expect(probe.shared()).toBe(probe.shared());
  expect(probe.fresh()).not.toBe(probe.shared());
  setBackend("typescript");
  expect([probe.shared(), probe.fresh(), assemble(text)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect([backend(), hasFusedMultiplyAdd()]).toEqual(["typescript", false]);
  expect(() => setBackend("gpu")).toThrow(/"gpu"/);
});

test("text is assembled at run time, and memory grows up to its limit", () => {
  const { one, memory } = assemble(text);
  expect(one()).toBe(1);
  reserve(memory, 65537);
  expect(memory.buffer.byteLength).toBe(131072);
  expect(() => reserve(memory, 1e6)).toThrow(/needs 1 MB/);
});

test("where compiling is barred, the twins run", async () => {
  const barred = vi.spyOn(WebAssembly, "Module").mockImplementation(
    class {
      constructor() {
        throw new WebAssembly.CompileError("barred by the content security policy");
      }
    },
  );
  try {
    const unprobed = await import("../src/features.js?barred");
    expect(unprobed.backend()).toBe("typescript");
  } finally {
    barred.mockRestore();
  }
});
