import { expect, test } from "vitest";
import { CLAUSES } from "../spec/clauses.js";
import { adaptersIn, faultOf } from "../testing/run-stage.js";
import { NATIVE_FAULTS } from "./native/catalogue.js";

// Each stage's own tests run these rings, and require the clause that each declares.
test("every clause has a ring that breaks it", async () => {
  const faults = [...(await Promise.all(adaptersIn("faults").map(faultOf))), ...Object.values(NATIVE_FAULTS)];
  expect(CLAUSES.map(({ id }) => id).filter((id) => !faults.some((fault) => fault?.clause === id))).toEqual([]);
});
