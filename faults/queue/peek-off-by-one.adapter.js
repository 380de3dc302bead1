export const fault = { kind: "A peek is off by one at the wrap", stage: "properties", clause: "peek.exact" };

function History(size) {
  this.values = new Float64Array(size);
  this.next = 0;
  this.length = 0;
}

History.prototype.push = function (value) {
  this.values[this.next] = value;
  this.next = (this.next + 1) % this.values.length;
  this.length = Math.min(this.length + 1, this.values.length);
  return true;
};

History.prototype.pop = function () {
  if (this.length === 0) return undefined;
  return this.values[(this.next - this.length-- + this.values.length) % this.values.length];
};

History.prototype.at = function (index) {
  if (index < 0 || index >= this.length) return undefined;
  const slot = this.next - this.length + index;
  // Wrong: a slot before the start is `slot + length`, with no 1 taken off.
  return this.values[slot < 0 ? slot + this.values.length - 1 : slot];
};

export default {
  threads: "none",
  element: "float64",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new History(capacity),
  attachProducer: (history) => history,
  attachConsumer: (history) => history,
};
