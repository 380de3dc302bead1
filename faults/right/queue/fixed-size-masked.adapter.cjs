// One size only, a power of two, of which one slot stays free.
const SLOTS = 1024;

function Fifo(buffer) {
  this.state = new Uint32Array(buffer, 0, 2);
  this.items = new Uint16Array(buffer, 8);
}

Fifo.prototype.push = function (item) {
  const tail = Atomics.load(this.state, 1);
  const next = (tail + 1) & (SLOTS - 1);
  if (next === Atomics.load(this.state, 0)) return false;
  this.items[tail] = item;
  Atomics.store(this.state, 1, next);
  return true;
};

Fifo.prototype.pop = function () {
  const head = Atomics.load(this.state, 0);
  if (head === Atomics.load(this.state, 1)) return undefined;
  const item = this.items[head];
  Atomics.store(this.state, 0, (head + 1) & (SLOTS - 1));
  return item;
};

module.exports = {
  threads: "spsc",
  element: "uint16",
  capacities: [SLOTS],
  holds: (requested) => requested - 1,
  createRing: () => new SharedArrayBuffer(8 + 2 * SLOTS),
  attachProducer: (buffer) => new Fifo(buffer),
  attachConsumer: (buffer) => new Fifo(buffer),
};
