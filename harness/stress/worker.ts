import { parentPort } from "node:worker_threads";
import { muzzle } from "../sandbox/muzzle.js";
import { Hand, type Order } from "./hand.js";

muzzle();
const hand = new Hand();
parentPort?.on("message", async (order: Order) => parentPort?.postMessage({ reply: await hand.obey(order) }));
