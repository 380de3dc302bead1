// Finds and reads the rings in faults/, for the tests and the campaigns.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundleRing } from "../harness/load/bundle.js";
import { compileModule } from "../harness/load/evaluate.js";
import type { Fault } from "../spec/fault.js";

/** The adapters below a folder, with `/` between the parts of each path. */
export function adaptersIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.adapter\.[cm]?[jt]s$/.test(file))
    .map((file) => join(folder, file).replaceAll("\\", "/"))
    .sort();
}

/** faults/ is not compiled, so a module of it is loaded as an adapter would be. */
export async function loadModule<Exports>(path: string): Promise<Exports> {
  return (await compileModule(await bundleRing(path))()) as Exports;
}

/** What an adapter in faults/ says is wrong with it. A right ring says nothing. */
export async function faultOf(path: string): Promise<Fault | undefined> {
  return (await loadModule<{ fault?: Fault }>(path)).fault;
}
