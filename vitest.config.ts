import { defineConfig } from "vitest/config";

/** `npm run test:full` runs these: the catalogues, the browser and whole checks. `npm test` runs the others. */
const FULL = "**/*.full.test.ts";
/** Tests in these files need both cores, so they run one file at a time, after the others. */
const THREADED = "**/*.threads.test.ts";
const FULL_THREADED = "**/*.threads.full.test.ts";
/** Tests of a packed and installed copy, in a project outside the checkout. */
const INSTALLED = "testing/installed/*.test.ts";
const IGNORED = ["**/node_modules/**", "dist/**", "**/fixtures/**"];

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: "./testing/interrupter.ts" };
const sideBySide = { ...shared, maxWorkers: 2 };
const alone = { ...shared, maxWorkers: 1, sequence: { groupOrder: 1 } };

const FLOORS = {
  "impls/**": { lines: 100, branches: 100 },
  "{spec,core,properties,harness,bench,report,cli}/**": { lines: 90, branches: 90 },
};

export default defineConfig({
  test: {
    globalSetup: "./testing/build-first.mjs",
    projects: [
      { ...sideBySide, name: "quick", exclude: [...IGNORED, FULL, THREADED, INSTALLED] },
      { ...alone, name: "quick-threads", include: [THREADED], exclude: [...IGNORED, FULL_THREADED] },
      { ...sideBySide, name: "full", include: [FULL], exclude: [...IGNORED, FULL_THREADED] },
      { ...sideBySide, name: "installed", include: [INSTALLED], globalSetup: "./testing/installed/install.mjs" },
      { ...alone, name: "full-threads", include: [FULL_THREADED], exclude: IGNORED },
    ].map((test) => ({ test })),
    coverage: {
      include: ["{spec,core,impls,properties,harness,bench,report,cli}/**/*.ts"],
      exclude: ["**/*.test.ts", "**/*.d.ts", "**/fixtures/**"],
      reporter: ["text", "json-summary"],
      reportOnFailure: true,
      // The floors hold for both sets of tests together, so .ci/run applies them when it merges the two reports.
      thresholds: process.argv.some((word) => word.startsWith("--merge-reports")) ? FLOORS : undefined,
    },
  },
});
