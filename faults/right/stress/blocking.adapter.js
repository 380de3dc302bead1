import { AwaitingRing, awaitingSides, BLOCKS, BlockingRing } from "./blocking.js";
import { adapt, Ring } from "./ring.js";

const blocking = adapt(BlockingRing, "write", "read");
const polling = adapt(Ring);

export default {
  ...blocking,
  ...BLOCKS,
  variants: {
    "with close": adapt(BlockingRing, "write", "read", "available", "clear", "close", "peerClosed"),
    "only the producer blocks": { whenShort: "partial", attachConsumer: polling.attachConsumer },
    "only the consumer blocks": { whenFull: "partial", attachProducer: polling.attachProducer },
    "with promises": awaitingSides(AwaitingRing),
  },
};
