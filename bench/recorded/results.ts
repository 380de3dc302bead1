// Written by `npm run record`.
import type { BenchReport } from "../../spec/bench-results.js";

export const RECORDED: BenchReport = {"kind":"bench","version":1,"ringkit":"0.0.0","machine":{"processor":"","cores":0,"system":"","runtime":""},"rounds":0,"rings":[],"workloads":[],"cells":[]};
