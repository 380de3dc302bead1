import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LAYOUTS } from "../spec/layouts.js";

const sources = ["spec", "core", "properties", "harness", "bench", "report", "cli"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((path) => /(?<!\.test)\.[cm]?[jt]s$/.test(path) && !/fixtures|recorded|\.adapter\./.test(path))
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

const naming = (pattern) => sources.filter(({ text }) => pattern.test(text)).map(({ path }) => path);

test("an exported type's name is used once", () => {
  const names = sources.flatMap(({ text }) =>
    [...text.matchAll(/^export (?:abstract )?(?:class|interface|type) (\w+)/gm)].map(([, name]) => name),
  );
  expect(names.length).toBeGreaterThan(100);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test.each([
  ["readSlices", 8],
  ["popLast", 4],
  ["peekLast", 4],
  ["unshift", 4],
])("%s is named in at most %i files", (call, most) => {
  expect(naming(new RegExp(`\\b${call}\\b`)).slice(most)).toEqual([]);
});

test("no stage compares a layout's name", () => {
  const compared = new RegExp(`layout [!=]== "(${Object.keys(LAYOUTS).join("|")})"`);
  expect(naming(compared).filter((path) => /^(core|properties|harness)/.test(path))).toEqual([]);
});
