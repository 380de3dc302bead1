import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeToken, encodeToken } from "./token.js";

const replay = { ring: "mine", stage: "properties", clause: "order.fifo", seed: 7, run: { capacity: 3 } };

test("a token carries a replay unchanged, as one shell word", () => {
  const replays = fc.record({
    ring: fc.string({ unit: "binary" }),
    seed: fc.nat(),
    run: fc.array(fc.oneof(fc.integer(), fc.string())),
  });
  fc.assert(
    fc.property(replays, (fields) => {
      const token = encodeToken({ ...replay, ...fields });
      expect(token).toMatch(/^rk1_[\w-]+$/);
      expect(decodeToken(token)).toEqual({ ...replay, ...fields });
    }),
    { seed: 1 },
  );
});

test("a token that was wrapped or quoted still opens", () => {
  const token = encodeToken(replay);
  expect(decodeToken(`"${token.slice(0, 20)}\r\n  ${token.slice(20)}" `)).toEqual(replay);
});

test("every cut and every changed character is named as damage", () => {
  const token = encodeToken(replay);
  for (let at = 4; at < token.length; at++) {
    expect(() => decodeToken(token.slice(0, at))).toThrow("damaged or cut off");
    expect(() => decodeToken(token.slice(0, at) + (token[at] === "A" ? "B" : "A") + token.slice(at + 1))).toThrow(
      "damaged or cut off",
    );
  }
  expect(() => decodeToken("hello")).toThrow("not a replay token");
});

test("a token from a later release is named as such", () => {
  expect(() => decodeToken("rk2_abc")).toThrow("newer version");
  expect(() => decodeToken(encodeToken({ ...replay, stage: "future" }))).toThrow("newer version");
});
