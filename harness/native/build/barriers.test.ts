import { expect, test } from "vitest";
import { withBarriers } from "./barriers.js";

test("a __sync call gets a fence on each side, and no line moves", () => {
  const edited = withBarriers('x = __sync_add_and_fetch (f(a, ")"),\n# 7 "ring.c"\n 1\'0);\nnext;');
  expect(edited).toMatch(
    /^x = +__extension__\(\{ __atomic_thread_fence\(5\);.* = __sync_add_and_fetch\(f\(a, "\)"\),\n/,
  );
  expect(edited.split("\n").slice(1)).toEqual([
    '# 7 "ring.c"',
    " 1'0); __atomic_thread_fence(5); ringkit_result; });",
    "next;",
  ]);
});

test("a lock's __sync calls only acquire and release, also inside another call", () => {
  expect(withBarriers("f(__sync_lock_test_and_set(p, __sync_lock_test_and_set(q, 1))); __sync_lock_release(p);")).toBe(
    "f(__atomic_exchange_n(p, __atomic_exchange_n(q, 1, 2), 2)); __sync_lock_release(p);",
  );
});

test("a name in a string, or without a call, is left alone", () => {
  const code = 'puts("__sync_fetch_and_add(a, 1)"); R"x(" __sync_swap(a, 1))x"; int __sync_swap;';
  expect(withBarriers(code)).toBe(code);
});
