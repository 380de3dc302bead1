import { defineConfig } from "vitest/config";

/** Tests in these files need both cores, so they run one file at a time, after the others. */
const THREADED = "**/*.threads.test.ts";
/** Tests of a packed and installed copy, in a project outside the checkout. */
const INSTALLED = "testing/installed/*.test.ts";
const IGNORED = ["**/node_modules/**", "dist/**", "**/fixtures/**"];
const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: "./testing/interrupter.ts" };

export default defineConfig({
  test: {
    globalSetup: "./testing/build-first.mjs",
    projects: [
      { test: { ...shared, name: "one-core", exclude: [...IGNORED, THREADED, INSTALLED], maxWorkers: 2 } },
      {
        test: {
          ...shared,
          name: "installed",
          include: [INSTALLED],
          maxWorkers: 2,
          globalSetup: "./testing/installed/install.mjs",
        },
      },
      {
        test: {
          ...shared,
          name: "threads",
          include: [THREADED],
          exclude: IGNORED,
          maxWorkers: 1,
          sequence: { groupOrder: 1 },
        },
      },
    ],
    coverage: {
      include: ["{spec,core,impls,properties,harness,bench,report,cli}/**/*.ts"],
      exclude: ["**/*.test.ts", "**/*.d.ts", "**/fixtures/**"],
      reporter: ["text", "json-summary"],
      reportOnFailure: true,
      thresholds: {
        "impls/**": { lines: 100, branches: 100 },
        "{spec,core,properties,harness,bench,report,cli}/**": { lines: 90, branches: 90 },
      },
    },
  },
});
