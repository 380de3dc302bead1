// The stacks on which calls run. In the explorer each side has its own, with its caller's array above it. Neither is in
// the ring's buffer, so the explorer cannot follow a ring in which one side reaches another's.
#include "runtime.h"

#include <sys/mman.h>

enum { GUARD_BYTES = 1 << 20, STACK_BYTES = 8 << 20, GAP_BYTES = 1 << 13, ARRAY_BYTES = 1 << 20 };
enum { OWN_BYTES = STACK_BYTES + GAP_BYTES + ARRAY_BYTES + GAP_BYTES, TAG_BITS = 16 };

Span stack_of(Call *call, unsigned side) {
  char **stack = &call->stacks[side % MOST_SIDES];
  if (!*stack) {
    *stack = (char *)mmap(NULL, GUARD_BYTES + OWN_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) + GUARD_BYTES;
    mprotect(*stack, OWN_BYTES, PROT_READ | PROT_WRITE);
  }
  return (Span){*stack, STACK_BYTES};
}

// None if it would not fit.
Span array_above(Span stack, size_t size) { return (Span){size <= ARRAY_BYTES ? stack.start + STACK_BYTES + GAP_BYTES : NULL, size}; }

static _Noreturn void refuse(const char *stack, const char *address, uintptr_t caller) {
  fail(UNOBSERVABLE, caller, "shares %s with another thread", address < stack + STACK_BYTES ? "a variable on a thread's stack" : "its caller's array");
}

void refuse_other_stacks(const void *address, uintptr_t caller) {
  for (unsigned side = 1; has_option(EXPLORES) && side < MOST_SIDES; side++) {
    char *stack = running->stacks[side];
    if (stack && stack != running->stack.start && spans((Span){stack, OWN_BYTES}, address, 1)) refuse(stack, address, caller);
  }
}

// A loop that seems endless may be waiting for another thread to change a variable on this one's stack.
void refuse_published_stack(uintptr_t caller) {
  if (!has_option(EXPLORES)) return;
  const Ring *ring = running->ring;
  const Span parts[] = {ring->library->statics, {ring->thread_variables, ring->end - ring->thread_variables}};
  for (const Span *part = parts; part < parts + 2; part++)
    for (char **word = (char **)aligned(part->start, sizeof *word); spans(*part, word, sizeof *word); word++) {
      // A pointer may carry a tag in its upper bits.
      const char *address = (char *)((uintptr_t)*word << TAG_BITS >> TAG_BITS);
      if (spans((Span){running->stack.start, OWN_BYTES}, address, 1)) refuse(running->stack.start, address, caller);
    }
}
