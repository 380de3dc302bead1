const [WRITE, READ] = [0, 1];
const LENGTH_BYTES = 2;

/** Either side of a ring of messages, which copies byte by byte and is fit for real time. */
export class MessageRing {
  constructor({ header, bytes }) {
    this.header = header;
    this.bytes = bytes;
  }

  push(message) {
    const { header, bytes } = this;
    const start = Atomics.load(header, WRITE);
    const room = (Atomics.load(header, READ) - start - 1 + bytes.length) % bytes.length;
    if (LENGTH_BYTES + message.length > room || message.length > 65_535) return false;
    bytes[start] = message.length;
    bytes[(start + 1) % bytes.length] = message.length >> 8;
    for (let index = 0; index < message.length; index++)
      bytes[(start + LENGTH_BYTES + index) % bytes.length] = message[index];
    Atomics.store(header, WRITE, (start + LENGTH_BYTES + message.length) % bytes.length);
    return true;
  }

  popInto(target) {
    const { header, bytes } = this;
    const start = Atomics.load(header, READ);
    if (start === Atomics.load(header, WRITE)) return -1;
    const length = bytes[start] | (bytes[(start + 1) % bytes.length] << 8);
    for (let index = 0; index < length; index++) target[index] = bytes[(start + LENGTH_BYTES + index) % bytes.length];
    Atomics.store(header, READ, (start + LENGTH_BYTES + length) % bytes.length);
    return length;
  }

  readMessage(drain) {
    this.scratch ??= new Uint8Array(this.bytes.length);
    const length = MessageRing.prototype.popInto.call(this, this.scratch);
    if (length >= 0) drain(this.scratch.subarray(0, length));
    return length >= 0;
  }
}

export function claimingRealTimeMessages(Ring) {
  const attach = (handle) => new Ring(handle);
  return {
    threads: "spsc",
    layout: "messages",
    realtime: true,
    maxMessage: (capacity) => Math.min(capacity - LENGTH_BYTES, 65_535),
    createRing: ({ capacity }) => ({
      header: new Int32Array(new SharedArrayBuffer(8)),
      bytes: new Uint8Array(new SharedArrayBuffer(capacity + 1)),
    }),
    attachProducer: attach,
    attachConsumer: attach,
  };
}
