import { expect, onTestFinished, test } from "vitest";
import { StateInspector } from "./inspector.js";

function open() {
  const inspector = new StateInspector();
  onTestFinished(() => inspector.close());
  return inspector;
}

function copier() {
  let written = 0;
  const slots = new Float32Array(65_536);
  return (source) => {
    for (let at = 0; at < source.length; at++) slots[(written + at) & 65_535] = source[at];
    return (written = (written + source.length + 1) >>> 0);
  };
}

test("a closure's variable is set without running the closure, however hot it is", () => {
  const inspector = open();
  const source = new Float32Array(9999);
  for (let round = 0; round < 80; round++) {
    const write = copier();
    for (let calls = 0; calls < round; calls++) write(source);
    const { written } = inspector.variables(write, ["written"]);
    expect(written.get()).toBe(10_000 * round);
    written.set(7);
    expect(write([])).toBe(8);
  }
});

test("a private field is set, unless a class and its base both have one of that name", () => {
  class Base {
    #once = 1n;
    #twice = 2;
    read = () => [this.#once, this.#twice];
  }
  class Derived extends Base {
    #twice = 3;
    own = () => this.#twice;
  }
  const [inspector, object] = [open(), new Derived()];
  for (const name of ["#once", "#twice"]) inspector.privateField(object, name).set(9n);
  expect([...object.read(), object.own()]).toEqual([9n, 2, 3]);
  expect([...inspector.look(object).fields.values()]).toEqual([9n, 2, 3]);
});
