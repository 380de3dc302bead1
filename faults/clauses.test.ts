// One broken ring for each clause. The stages' own full tests run all the others.
import { expect, test } from "vitest";
import { CLAUSES } from "../spec/clauses.js";
import { STAGES } from "../spec/results.js";
import { lacks } from "../testing/native.js";
import { folderWith } from "../testing/run-command.js";
import { adaptersIn, faultOf, runStage, runStageApart, stageNamed } from "../testing/run-stage.js";
import { NATIVE_FAULTS } from "./native/catalogue.js";
import { writeNativeFault } from "./native/fault.js";

/** Stages that need no luck come first, and within one, faults that show at once. */
const rank = ({ stage, only }) =>
  2 * ["properties", "interleave", ...STAGES].indexOf(stage) + Number(only !== undefined);
const scripts = await Promise.all(adaptersIn("faults").map(async (name) => ({ name, ...(await faultOf(name)) })));
const faults = [
  ...scripts.sort((one, other) => rank(one) - rank(other)),
  ...Object.entries(NATIVE_FAULTS).map(([name, fault]) => ({ ...fault, name, native: fault })),
];
const plainest = CLAUSES.map(({ id, stages }) => ({ id, stages, ...faults.find(({ clause }) => clause === id) }));

/** Ends the stage at the failure, since looking for others would take most of the time. */
async function expectFailure(name, path, clause) {
  const stage = await stageNamed(name);
  const report = (finding) => {
    if (finding.clause === clause && finding.status === "fail") throw finding;
  };
  const options = { loadedFor: name, effort: ["properties", "realtime"].includes(name) ? "quick" : "default" };
  await expect(runStage((context) => stage({ ...context, report }), path, options)).rejects.toMatchObject({
    clause,
    status: "fail",
  });
}

test("every clause has a ring that breaks it", () => {
  expect(plainest.filter(({ name }) => !name).map(({ id }) => id)).toEqual([]);
});

// The worklet stage needs a browser.
test.each(plainest.filter(({ stage }) => stage !== "worklet"))(
  "$id fails on $name",
  async ({ id, stages, name, stage, native }) => {
    const path = native ? writeNativeFault(name, native, "c", folderWith()) : name;
    // A ring that ends its process needs the sandbox, and so does what depends on the optimiser.
    if (stages.length === 0 || id === "realtime.no-allocation") {
      const { failures } = await runStageApart(stage, path, { limits: { mebibytes: 256 } });
      expect(failures.map(({ clause }) => clause)).toContain(id);
    } else await expectFailure(stage, path, id);
  },
);

test.for([
  ["g++", "cpp"],
  ["rustc", "rs"],
])("a relaxed load fails with %s", async ([compiler, ending], { skip }) => {
  skip(lacks(compiler));
  const fault = NATIVE_FAULTS["relaxed-load"];
  await expectFailure(fault.stage, writeNativeFault("ring", fault, ending, folderWith()), fault.clause);
});
