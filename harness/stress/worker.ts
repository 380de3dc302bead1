import { parentPort } from "node:worker_threads";
import { muzzle } from "../sandbox/muzzle.js";
import { Hand, type Order } from "./hand.js";
import { failureOfThrow } from "./sides/play.js";

muzzle((thrown) => {
  parentPort?.postMessage({ death: failureOfThrow(thrown, "Outside any call, the ring's code") });
});
const hand = new Hand();
parentPort?.on("message", async (order: Order) => parentPort?.postMessage({ reply: await hand.obey(order) }));
