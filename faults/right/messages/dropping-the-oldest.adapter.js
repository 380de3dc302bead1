// A log of Buffers that drops whole messages to make room, and throws at one that could never fit.
export default {
  threads: "none",
  layout: "messages",
  whenFull: "overwrite",
  createRing: ({ capacity }) => ({ messages: [], capacity }),
  attachProducer: ({ messages, capacity }) => ({
    push(message) {
      if (message.length + 2 > capacity) throw new RangeError("The message is longer than the ring.");
      messages.push(Buffer.from(message));
      while (messages.reduce((sum, each) => sum + each.length + 2, 0) > capacity) messages.shift();
      return true;
    },
    flush: () => void messages.splice(0),
  }),
  attachConsumer: ({ messages }) => ({ pop: () => messages.shift(), available: () => messages.length }),
};
