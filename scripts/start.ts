// `npm start` shows one bug being caught, and then checks some right rings. `npm start -- ARGS` is `ringkit ARGS`.
import { checkRing, formatCheck } from "../cli/api.js";
import { EXIT } from "../cli/deliver.js";
import { referenceRingNames } from "../cli/rings.js";

const BROKEN = "faults/threads/published-early.adapter.ts";
/** Each takes about five seconds on two cores, so this many keep the whole under half a minute. */
const SHOWN = ["slices", "worklet", "messages", "examples/ringbuf.adapter.js"];
const FLAGS = ["--quick", "--no-variants"];

async function showCaughtBug(): Promise<void> {
  console.log("This ring is broken on purpose: it publishes its index before its data. ringkit finds that:\n");
  const ring = await checkRing(BROKEN, { only: ["interleave"], quick: true, seed: 1 });
  const failure = ring.checks.find(({ status }) => status === "fail");
  if (!failure) throw new Error(`ringkit missed the fault in ${BROKEN}.`);
  console.log(`${formatCheck(ring, failure)}\n`);
}

function showNextSteps(): void {
  const others = referenceRingNames().filter((name) => !SHOWN.includes(name));
  console.log(`
Check your own ring:
  npm start -- check path/to/ring.ts
Check ringkit's ${others.length} other rings, in about a minute:
  npm start -- check ${[...others, ...FLAGS].join(" ")}`);
}

if (process.argv.length > 2) {
  // npm runs scripts in the checkout's root; the user's paths count from where they typed the command.
  process.chdir(process.env.INIT_CWD ?? ".");
  await import("../cli/main.js");
} else {
  await showCaughtBug();
  console.log("Now a quick check of ringkit's default, audio and message rings, and of ringbuf.js:\n");
  process.argv.push("check", ...SHOWN, ...FLAGS);
  await import("../cli/main.js");
  if (process.exitCode === EXIT.passed) showNextSteps();
}
