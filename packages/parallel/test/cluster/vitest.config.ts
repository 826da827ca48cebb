import { defineConfig } from "vitest/config";
import shared from "../../../../vitest.config.js";

export default defineConfig((environment) => {
  const config = shared(environment);
  return {
    ...config,
    test: { ...config.test, include: ["packages/*/test/cluster/*.cluster.ts"], maxWorkers: 1 },
  };
});
