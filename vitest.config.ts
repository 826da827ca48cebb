import { defineConfig } from "vitest/config";

// Tests import workspace packages from their sources, so they need no build.
const conditions = ["@enclose/source", "import", "node", "default"];

export default defineConfig(({ mode }) => {
  const long = mode === "long";
  return {
    resolve: { conditions },
    ssr: { resolve: { conditions } },
    test: {
      include: long
        ? ["{packages/*,examples}/test/long/*.long.ts"]
        : ["{packages/*,apps/*,tools,tools/oracle,examples}/test/**/*.test.ts"],
      globalSetup: ["tools/config/vitest-global.ts"],
      setupFiles: ["tools/config/vitest-seed.ts"],
      // Modules hold no mode but the backend switch, which tests restore, so files can share them.
      isolate: false,
      maxWorkers: 2,
      testTimeout: long ? 3_600_000 : 120_000,
    },
  };
});
