import { defineConfig } from "vitest/config";

// Tests import workspace packages from their sources, so they need no build.
const conditions = ["@enclose/source", "import", "node", "default"];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: [
      "{packages,apps}/*/test/**/*.test.ts",
      "{tools,tools/oracle,examples}/test/*.test.ts",
    ],
    globalSetup: ["tools/config/vitest-global.ts"],
    setupFiles: ["tools/config/vitest-seed.ts"],
    // Modules hold no mode but the backend switch, which tests restore, so files can share them.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 120_000,
  },
});
