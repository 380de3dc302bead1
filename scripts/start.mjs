// `npm start` checks the reference rings and ringbuf.js. `npm start -- ARGS` is `ringkit ARGS`.
import "./ready.mjs";

if (process.argv.length > 2) {
  // npm runs scripts in the checkout's root; the user's paths count from where they typed the command.
  process.chdir(process.env.INIT_CWD ?? ".");
} else {
  const { referenceRingNames } = await import("../dist/cli/rings.js");
  process.argv.push("check", ...referenceRingNames(), "examples/ringbuf.adapter.js", "--quick", "--no-variants");
}
await import("../dist/cli/main.js");
