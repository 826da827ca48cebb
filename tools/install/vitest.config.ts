import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tools/install/test/*.install.ts"],
    globalSetup: ["tools/install/test/pack.ts"],
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
