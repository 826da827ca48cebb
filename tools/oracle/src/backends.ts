import { afterAll, beforeAll, describe, expect } from "vitest";
import { type Backend, backend, setBackend } from "../../../packages/wasm/src/index.js";

/** Runs a group of tests on the WebAssembly path and again on its TypeScript twin. */
export function describeBackends(title: string, tests: (backend: Backend) => void): void {
  describe.each<Backend>(["wasm", "typescript"])(`${title} (%s)`, (choice) => {
    beforeAll(() => {
      setBackend(choice);
      expect(backend()).toBe(choice);
    });
    afterAll(() => setBackend("wasm"));
    tests(choice);
  });
}
