// Never waits, but every answer is a thenable of its own making.
// oxlint-disable-next-line unicorn/no-thenable -- that is what this ring is for
const soon = (work) => ({ then: (resolve) => queueMicrotask(() => resolve(work())) });

export default {
  threads: "none",
  layout: "messages",
  whenFull: "grow",
  createRing: () => [],
  attachProducer: (letters) => ({ push: (message) => soon(() => letters.push(message.slice()) > 0) }),
  attachConsumer: (letters) => ({
    pop: () => soon(() => letters.shift()),
    isEmpty: () => soon(() => letters.length === 0),
    clear: () => soon(() => void letters.splice(0)),
  }),
};
