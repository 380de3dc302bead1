import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { adapterSource, SWAPS } from "../adapters.js";
import { TSC, workspace } from "./project.mjs";

const RING = readFileSync("cli/init/fixtures/throwing.ts", "utf8");

test("validate: init, a typed adapter, a failure, its printed replay command, and the mend", async () => {
  const file = "my ring #1/queue.ts";
  const { sh, write } = workspace({
    [file]: RING.replace(
      "this.#head = (this.#head + 1) % this.#items.length;",
      "this.#head = (this.#head + 1) % this.#items.length;\n    if (this.#items.length === 3) this.#head = 0;",
    ),
  });
  const init = await sh(`npx ringkit init "${file}"`);
  const check = `npx ${/Then run: (.*)/.exec(init.stdout)[1]} --only properties --quick`;
  expect(await sh(`${TSC} "my ring #1/queue.adapter.ts"`)).toMatchObject({ code: 0, output: "" });

  const failed = await sh(check);
  expect(failed).toMatchObject({ code: 1, stdout: expect.stringContaining("capacity 3") });
  const replay = `npx ${/Replay: (.*)/.exec(failed.stdout)[1]}`;
  expect((await sh(replay)).code).toBe(1);
  write(file, RING);
  expect((await sh(replay)).code).toBe(0);
});

test("init writes adapters for packages that type-check", async () => {
  const { sh } = workspace();
  expect(
    await sh(`ringkit init ringbuf.js && ringkit init denque && ${TSC} ringbuf.adapter.ts denque.adapter.ts`),
  ).toMatchObject({ code: 0 });
});

test("describeRing makes a test of each clause, and passes only what passed", async () => {
  const { sh } = workspace({
    "vitest.config.js": "export default {};",
    "broken.adapter.js": adapterSource(SWAPS),
    "holding.adapter.js": adapterSource("ring.last = value;"),
    "extra.adapter.js": adapterSource("", "attachConsumer: (ring) => ({ pop: () => ring.items.shift(), peeek() {} })"),
    "ring.test.js": `import { describe } from "vitest";
      import { describeRing } from "ringkit/vitest";
      const options = { only: ["properties"], quick: true, seed: 1 };
      describe("broken", () => describeRing(new URL("./broken.adapter.js", import.meta.url), options));
      describe("lenient", () => describeRing("holding.adapter.js", options));
      describe("strict", () => describeRing("holding.adapter.js", { ...options, strict: true }));
      describe("extra", () => describeRing("extra.adapter.js", { ...options, strict: true }));`,
  });
  const { code, stdout } = await sh("vitest run --reporter=json");
  const results = JSON.parse(stdout).testResults[0].assertionResults;
  const find = (suite, clause) =>
    results.find(({ ancestorTitles, title }) => ancestorTitles[0] === suite && title.startsWith(clause));
  expect(code).toBe(1);
  expect(find("broken", "order.fifo")).toMatchObject({
    status: "failed",
    failureMessages: [expect.stringContaining("Replay: ringkit check broken.adapter.js")],
  });
  expect(find("extra", "consumer.peeek").failureMessages).toEqual([expect.stringContaining("that it knows is peek.")]);
  expect(find("lenient", "order.fifo").status).toBe("passed");
  expect([find("lenient", "pop.releases").status, find("strict", "pop.releases").status]).toEqual([
    "skipped",
    "failed",
  ]);
});

test("the commands of the GitHub workflow run, and a failure reaches each of their reports", async () => {
  const workflow = readFileSync(".github/workflows/ringkit.yml", "utf8");
  const [check, soak, merge] = [...workflow.matchAll(/ (npx ringkit .*)/g)].map(([, command]) => command);
  const { sh, folder } = workspace({ "broken.adapter.js": adapterSource(SWAPS) });
  const env = {
    RINGS: "broken.adapter.js",
    SEED: "5",
    SHARDS: "2",
    GITHUB_STEP_SUMMARY: "summary.md",
    GITHUB_WORKSPACE: folder,
  };
  const narrowed = (command) => command.replace("--thorough", "").replace("$RINGS", "$RINGS --only properties --quick");
  const shards = ["1", "2"].map((shard) => `export SHARD=${shard}; ${narrowed(soak)}`);
  for (const script of [narrowed(check), [...shards, merge].join("\n")]) {
    const { code, output } = await sh(`rm -rf reports summary.md\n${script}`, env);
    expect([code, output]).toEqual([1, expect.stringMatching(/^::error file=broken\.adapter\.js,/m)]);
    for (const report of ["reports/junit.xml", "reports/report.html", "summary.md"]) {
      expect(readFileSync(join(folder, report), "utf8")).toContain("order.fifo");
    }
  }
});

test("pick answers from the recorded results, with an import line that works", async () => {
  const { sh, write } = workspace();
  const [line] = /import \{.*\} from "ringkit.*";/.exec((await sh("ringkit pick")).stdout);
  write("picked.mjs", `${line} console.log(typeof createRing);`);
  expect((await sh("node picked.mjs")).output).toBe("function\n");
});
