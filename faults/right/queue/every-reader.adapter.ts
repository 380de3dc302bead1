import { BroadcastRing, broadcastAdapter } from "./broadcast-ring.js";

export default broadcastAdapter(BroadcastRing);
