import { oneOf, type RecordShape } from "./fields.js";

/** The allocation half of the realtime stage runs one workload, which takes its sizes from the token's seed. */
export type AllocationRun = { readonly workload: "fixed" | "varying" | "edges" };

export const REALTIME_RECORDS: readonly RecordShape<AllocationRun>[] = [
  { marker: "workload", required: { workload: oneOf("fixed", "varying", "edges") }, read: (run: AllocationRun) => run },
];
