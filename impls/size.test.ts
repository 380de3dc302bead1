import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";

async function bundle(entry) {
  const options = { bundle: true, minify: true, format: "esm", metafile: true, write: false };
  const { outputFiles, metafile } = await build({ entryPoints: [`impls/${entry}.ts`], ...options });
  return {
    bytes: gzipSync(outputFiles[0].contents).length,
    files: Object.keys(metafile.inputs)
      .filter((file) => file !== "impls/types.ts")
      .sort(),
  };
}

test("all of the root import weighs under 8 kB, minified and gzipped", async () => {
  expect((await bundle("index")).bytes).toBeLessThan(8000);
});

test.each([
  ["counted"],
  ["free-running"],
  ["slices"],
  ["spare-slot"],
  ["frames", "spare-slot"],
  ["blocks", "slices"],
  ["messages", "slices"],
  ["worklet", "slices"],
])("%s is its own file and the shared one, and any scheme that it borrows", async (...names) => {
  expect((await bundle(names[0])).files).toEqual([...names, "shared"].map((name) => `impls/${name}.ts`).sort());
});
