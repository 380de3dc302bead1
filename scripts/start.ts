// `npm start` checks the reference rings and ringbuf.js. `npm start -- ARGS` is `ringkit ARGS`.
import { referenceRingNames } from "../cli/rings.js";

if (process.argv.length > 2) {
  // npm runs scripts in the checkout's root; the user's paths count from where they typed the command.
  process.chdir(process.env.INIT_CWD ?? ".");
} else {
  process.argv.push("check", ...referenceRingNames(), "examples/ringbuf.adapter.js", "--quick", "--no-variants");
}
await import("../cli/main.js");
