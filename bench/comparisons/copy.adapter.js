// No ring: one `set` in and one out, in ordinary memory, with no index to keep.
export default {
  name: "bare copy",
  threads: "none",
  createRing: () => ({ store: undefined }),
  attachProducer: (handle) => ({
    write(source) {
      handle.store ??= source.slice();
      handle.store.set(source);
      return source.length;
    },
  }),
  attachConsumer: (handle) => ({
    read(target) {
      target.set(handle.store);
      return target.length;
    },
  }),
};
