import { readFileSync } from "node:fs";
import { writeWhole } from "../cli/write-whole.js";

/** Rewrites a page of the manual. */
export function updatePage(path: string, update: (page: string) => string): void {
  writeWhole(path, update(readFileSync(path, "utf8")));
}
