import { parentPort } from "node:worker_threads";
import { muzzle } from "../sandbox/muzzle.js";
import { Hand, type Order } from "./hand.js";
import { failureOfThrow } from "./sides/play.js";

muzzle();
// Node's own handler calls process.exit, which now throws, and that can abort the whole process.
process.on("uncaughtException", (thrown) => {
  parentPort?.postMessage({ death: failureOfThrow(thrown, "Outside any call, the ring's code") });
});
const hand = new Hand();
parentPort?.on("message", async (order: Order) => parentPort?.postMessage({ reply: await hand.obey(order) }));
