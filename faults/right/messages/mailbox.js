/** Messages in one thread, as a list. `copyOut(message, target)` gives the result of `popInto`. */
export function mailboxAdapter(copyOut) {
  return {
    threads: "none",
    layout: "messages",
    maxMessage: (capacity) => capacity - 1,
    createRing: ({ capacity }) => ({ capacity, letters: [] }),
    attachProducer: ({ capacity, letters }) => ({
      push(message) {
        const used = letters.reduce((sum, letter) => sum + letter.length + 1, 0);
        return used + message.length + 1 <= capacity && letters.push(message.slice()) > 0;
      },
    }),
    attachConsumer: ({ letters }) => ({
      pop: () => letters.shift(),
      popInto: (target) => (letters.length === 0 ? -1 : copyOut(letters.shift(), target)),
    }),
  };
}
