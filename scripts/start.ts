// `npm start` shows one bug being caught, and then checks the reference rings. `npm start -- ARGS` is `ringkit ARGS`.
import { checkRing, formatCheck } from "../cli/api.js";
import { referenceRingNames } from "../cli/rings.js";

const BROKEN = "faults/threads/published-early.adapter.ts";

async function showCaughtBug(): Promise<void> {
  console.log("This ring is broken on purpose: it publishes its index before its data. ringkit finds that:\n");
  const ring = await checkRing(BROKEN, { only: ["interleave"], quick: true, seed: 1 });
  const failure = ring.checks.find(({ status }) => status === "fail");
  if (!failure) throw new Error(`ringkit missed the fault in ${BROKEN}.`);
  console.log(`${formatCheck(ring, failure)}\n`);
}

if (process.argv.length > 2) {
  // npm runs scripts in the checkout's root; the user's paths count from where they typed the command.
  process.chdir(process.env.INIT_CWD ?? ".");
} else {
  await showCaughtBug();
  console.log("Now a quick check of the rings that ringkit ships, and of ringbuf.js:\n");
  process.argv.push("check", ...referenceRingNames(), "examples/ringbuf.adapter.js", "--quick", "--no-variants");
}
await import("../cli/main.js");
