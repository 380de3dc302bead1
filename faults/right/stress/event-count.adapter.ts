import { adapt, Ring } from "./ring.js";

export default adapt(Ring, "available", "clear", "waitFor", "close", "peerClosed");
