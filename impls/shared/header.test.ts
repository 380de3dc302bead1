import { expect, test } from "vitest";
import { createHandle, HEADER_BYTES, Header } from "../shared.js";

test.each([true, false])("each change of a word gives the value from before (shared: %s)", (shared) => {
  const header = new Header(createHandle("test", HEADER_BYTES, { shared }));
  header.store(1, 5);
  const before = [
    header.add(1, 2),
    header.exchange(1, 9),
    header.compareExchange(1, 8, 0),
    header.compareExchange(1, 9, 3),
  ];
  expect([before, header.load(1)]).toEqual([[5, 7, 9, 9], 3]);
});
