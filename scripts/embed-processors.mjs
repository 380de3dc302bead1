// @ts-check
import { dirname } from "node:path";
import { build } from "esbuild";

/**
 * Puts the audio nodes' processors, bundled with the ring, into `processor-source.js` as a string. No bundler of the
 * user's can then rename, split or lose them, and the AudioWorklet runs the same ring as every other thread.
 *
 * @type {import("esbuild").Plugin}
 */
export const embedProcessors = {
  name: "embed-processors",
  setup({ onLoad }) {
    onLoad({ filter: /impls[\\/]audio[\\/]processor-source\.ts$/ }, async ({ path }) => {
      const { outputFiles } = await build({
        stdin: {
          contents: 'import { registerProcessors } from "./processors.js"; registerProcessors(globalThis);',
          resolveDir: dirname(path),
        },
        bundle: true,
        minify: true,
        format: "esm",
        target: "es2022",
        write: false,
      });
      return { contents: `export const processorSource = ${JSON.stringify(outputFiles[0].text)};` };
    });
  },
};
