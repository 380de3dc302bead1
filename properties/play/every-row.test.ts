// Every row of the table of calls has to fail a ring that is right but for that call.
import { describe, expect, test } from "vitest";
import deque from "../../faults/right/shapes/deque.adapter.js";
import blocks from "../../impls/adapters/blocks.adapter.js";
import broadcast from "../../impls/adapters/broadcast.adapter.js";
import locked from "../../impls/adapters/locked.adapter.js";
import messages from "../../impls/adapters/messages.adapter.js";
import slices from "../../impls/adapters/slices.adapter.js";
import { findOffers } from "../../harness/load/offers.js";
import { validateAdapter } from "../../harness/load/validate.js";
import { ALL_CALLS, CALLS } from "../../spec/calls.js";
import { requireJudge } from "../../spec/judged.js";
import { offers, ROLES, transfersOf } from "../../spec/offered.js";
import { stage } from "../stage.js";
import { ask } from "./asking.js";

const SOURCE = { path: "right.adapter.js", code: "sync", map: "", isAsync: false };

/** Messages in a list. It keeps two, so a third takes the place of the oldest. */
const lossyMessages = {
  threads: "none",
  layout: "messages",
  whenFull: "overwrite",
  createRing: () => [],
  attachProducer: (list) => ({ push: (message) => (list.push(message.slice()) > 2 && list.shift(), true) }),
  attachConsumer: (list) => ({
    pop: () => list.shift(),
    peek: () => list[0],
    peekLast: () => list.at(-1),
    at: (index) => list[index],
  }),
};

async function load(adapter, variant) {
  const checked = validateAdapter({ default: adapter }, { ...SOURCE, variant });
  const sizes = { capacities: checked.layout === "messages" ? [64] : [4, 8], channels: [2] };
  return { ...checked, ...sizes, offers: (await findOffers(checked, SOURCE)).offers };
}

/** A row is tried on the first ring of each group that has its call. Only data has judges of its own for messages. */
const GROUPS = [
  [await load(deque), await load(slices, "signals"), await load(blocks), await load(broadcast), await load(locked)],
  [await load(messages)],
  [await load(lossyMessages)],
];

const mapFields = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
const unlessNone = (change) => (result) => (result === undefined ? result : change(result));
const isMany = (value) => Array.isArray(value) || ArrayBuffer.isView(value);

/** Ways to spoil each type of result. */
const OF_RESULT = {
  count: { "one more": (count) => count + 1, "a fraction": (count) => count && count - 0.5, "as text": String },
  boolean: { "the opposite": (answer) => !answer, "as a number": Number },
  length: {
    "one more": (length) => length + 1,
    "a fraction": (length) => (length < 0 ? length : length + 0.5),
    "as text": String,
  },
  value: {
    another: unlessNone((value) => (isMany(value) ? value.map((part) => part + 1) : -7)),
    "in a box": unlessNone((value) => ({ value })),
    "null for none": (value) => value ?? null,
  },
  chunk: {
    "too short": unlessNone((planes) => planes.map((plane) => plane.subarray(1))),
    "as text": unlessNone(String),
  },
  time: {
    later: unlessNone((time) => mapFields(time, (part) => part + 1)),
    "half as text": unlessNone(({ sampleTime, hostTime }) => ({ sampleTime, hostTime: String(hostTime) })),
  },
  format: {
    another: ({ channels, sampleRate }) => ({ channels, sampleRate: sampleRate + 1 }),
    "as text": (format) => mapFields(format, String),
  },
};

const leftUndone = { "left undone": () => undefined };
const asItWas = { "the same ring": (_make, [handle]) => handle };

/** Ways to spoil a call that gives nothing, by its effect. Each gets the right call, its arguments and its side. */
const OF_EFFECT = {
  discard: leftUndone,
  close: leftUndone,
  copy: asItWas,
  resize: asItWas,
  look: {
    ...leftUndone,
    "shows other frames": (make, [visit]) =>
      make((block, time) =>
        visit(
          block.map((plane) => plane.map((part) => part + 1)),
          time,
        ),
      ),
  },
  none: { "moves a frame": (_make, _given, side) => void (side.pop ? side.pop() : side.push(1)) },
};

function corruptionsOf({ gives, effect }) {
  if (gives === "nothing") return OF_EFFECT[effect] ?? {};
  return mapFields(OF_RESULT[gives] ?? {}, (change) => (make, given) => {
    const result = make(...given);
    return result instanceof Promise ? result.then(change) : change(result);
  });
}

/** The ring with one call spoiled, and no others than are needed to see that. */
function withOnly(ring, role, call, corrupt) {
  const partners = ALL_CALLS.filter(({ name }) => [call.needs, call.follows].includes(name));
  const witnesses = { close: ["peerClosed"], closed: ["close"], resize: ["available"] }[call.effect] ?? [];
  const wanted = [call.name, ...partners.map(({ name }) => name), ...witnesses];
  const [producer, consumer] = ROLES.map((side) =>
    ring.offers[side].filter((name) => wanted.includes(name) || name === transfersOf(ring, side)[0].name),
  );
  const spoil = (owner) => {
    const make = owner[call.name].bind(owner);
    return Object.assign(owner, { [call.name]: (...given) => corrupt(make, given, owner) });
  };
  const narrowed = {
    ...ring,
    copyRing: undefined,
    resizeRing: undefined,
    offers: { ...ring.offers, producer, consumer },
  };
  if (call.side === "adapter") return spoil({ ...narrowed, [call.name]: ring[call.name] });
  const attach = role === "producer" ? "attachProducer" : "attachConsumer";
  return { ...narrowed, [attach]: (...given) => spoil(ring[attach](...given)) };
}

/** The first failure. The stage is stopped there. */
async function firstBroken(ring) {
  const context = { seed: 1, seconds: 600, effort: "quick", shard: { index: 1, count: 1 }, source: SOURCE, ring };
  let failure;
  const report = (finding) => {
    if (finding.status !== "fail") return;
    failure = finding;
    throw finding;
  };
  await stage({ ...context, report, progress() {}, announce() {}, locate() {} }).catch((error) => {
    if (!failure) throw error;
  });
  return failure;
}

describe.each(ALL_CALLS)("$name", (call) => {
  const roles = call.side === "either" ? ROLES : [call.side === "producer" ? "producer" : "consumer"];
  const places = roles.flatMap((role) =>
    GROUPS.slice(0, call.carrier ? undefined : 1)
      .flatMap((group) => group.filter((ring) => offers(ring, role, call)).slice(0, 1))
      .map((ring) => [role, ring]),
  );
  const corruptions = Object.entries(corruptionsOf(call));

  test("has a judge, a right ring and a way to be wrong", () => {
    requireJudge(call);
    expect(new Set(places.map(([role]) => role))).toEqual(new Set(roles));
    expect(corruptions).not.toEqual([]);
  });

  const cases = places.flatMap(([role, ring]) => corruptions.map(([how, corrupt]) => ({ role, ring, how, corrupt })));
  test.each(cases)("fails on the $role of $ring.name ($ring.layout): $how", async ({ role, ring, corrupt }) => {
    const failure = await firstBroken(withOnly(ring, role, call, corrupt));
    expect(failure?.replay.calls.flatMap(({ op, during = [] }) => [op, ...during.map((each) => each.op)])).toContain(
      call.name,
    );
    expect(failure.clause).not.toBe("call.no-throw");
  });
});

test.each([
  ["a list that comes as the result", { ...CALLS.timestamp, gives: "chunk" }, "effect look, carrier none, gives chunk"],
  ["a value that no carrier brings", { ...CALLS.peek, carrier: undefined }, "effect look, carrier none, gives value"],
  ["a count with nothing to compare", { ...CALLS.available, results: undefined }, "its row has no results"],
  ["a discard that the model does not make", { ...CALLS.clear, step: undefined }, "its row has no step"],
])("a row for %s is an error of ringkit's own", (_, row, message) => {
  expect(() => requireJudge({ ...row, name: "toArray" })).toThrow(message);
});

test("a question whose result has no judge is not asked", () => {
  const call = { ...CALLS.timestamp, name: "toArray", gives: "chunk" };
  expect(() => ask({ step: { call } }, { op: "toArray" })).toThrow("No stage can judge toArray");
});

test("the ring that loses messages passes as it is", async () => {
  expect(await firstBroken(GROUPS[2][0])).toBeUndefined();
});
