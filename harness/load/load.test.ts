import { expect, test } from "vitest";
import { bundleRing } from "./bundle.js";
import { loadSubject } from "./load.js";

test("an adapter around a published package loads, with its defaults and its calls", async () => {
  const ring = await loadSubject(await bundleRing("examples/ringbuf.adapter.js"));
  expect(ring).toMatchObject({ name: "ringbuf.js", element: "float32", layout: "stream", ranges: false });
  expect(ring.offers).toEqual({ producer: ["write", "available"], consumer: ["read", "available"], bareFrames: false });
});
