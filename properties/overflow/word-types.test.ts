import { expect, test } from "vitest";
import { countsInFixedWidth } from "./word-types.js";

test.each([
  "struct R { uint64_t head, tail; size_t slots; }; void push(R *r) { r->data[r->head++ % r->slots] = 1; }",
  "typedef uint64_t Count; struct R { _Atomic Count head; }; void push(R *r) { atomic_store(&r->head, 1); }",
  "struct R { std::atomic<uint64_t> head{0}; }; void push(R *r) { for (size_t i = 0; i < 2; i++) r->head.store(i); }",
  "struct R { head: AtomicU64, slots: usize } fn push(r: &R) { r.head.fetch_add(1, Relaxed); }",
  "struct R { unsigned long long in; size_t n; }; void *ringkit_create(size_t c) { if (c) { r->n = c + 1; } } void f() { ++r->in; }",
])("counts in 64 bits on every target: %s", (code) => {
  expect(countsInFixedWidth(code)).toBe(true);
});

test.each([
  "struct R { size_t head, tail; }; void push(R *r) { r->head++; }",
  "struct R { unsigned long head; uint64_t total; }; void push(R *r) { r->head = next; r->total++; }",
  "using Index = std::size_t; struct R { std::atomic<Index> head; uint64_t total; }; void f() { head.store(1); total += 1; }",
  "#define INDEX uintptr_t\nstruct R { INDEX head; uint64_t total; }; void f() { atomic_store(&r->head, 1); r->total++; }",
  "struct R { head: AtomicUsize, total: u64 } fn push(r: &mut R) { r.head.store(1, Relaxed); r.total += 1; }",
  "library::queue<uint64_t> queue; uint64_t unused = 0; // uint64_t head; head++;",
])("may count in words: %s", (code) => {
  expect(countsInFixedWidth(code)).toBe(false);
});
