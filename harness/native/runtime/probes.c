// What the probes of ../build/probes.ts call: accesses that the sanitizer has left out, and code that cannot be seen.
#include "runtime.h"

#include "probes.h"

#include <stdlib.h>

// These are repeated in ../build/probes.ts.
enum { READS = 1, WRITES = 2, REPEATS = 4, NAMES = 8, IS_IN_CALLEE = 16, FOLLOWS_ATOMIC_LOAD = 32, SIZE_SHIFT = 8 };
// Room for nine registers, and from byte 128 on for what xsave stores, up to AVX-512.
enum { SAVED_BYTES = 3072 };

// The registers are not kept on the stack: the explorer compares stacks, and they may hold what JavaScript left in them.
__attribute__((used, tls_model("initial-exec"))) static __thread char *saved_registers;
__attribute__((used)) static bool has_avx;

void prepare_probes(void) {
  has_avx = __builtin_cpu_supports("avx");
  saved_registers = aligned(calloc(1, SAVED_BYTES + 64), 64);
}

static const char *first_unseen;

void reach_unseen(const char *what, uintptr_t caller) {
  // Until its calls begin, and after they end, a ring has one thread.
  if (!has_option(CHECKS) || running->function < PUSH) return;
  if (has_option(EXPLORES)) fail(UNOBSERVABLE, caller, "%s", what);
  if (!first_unseen) first_unseen = what;
}

// The first thing that a call outside the explorer has done unseen since this was last asked, or NULL.
EXPORT const char *ringkit_take_unseen(void) { return __atomic_exchange_n(&first_unseen, NULL, __ATOMIC_RELAXED); }

// A copy is announced as a write and a read before either is made.
static bool was_announced(const char *address, size_t size, bool is_write, uintptr_t caller) {
  const Mailbox *mailbox = &running->mailbox;
  const uint32_t offset = shared_offset(address, size, caller);
  for (uint32_t back = 1; back <= 2 && back <= mailbox->logged; back++) {
    const Access *access = &mailbox->log[mailbox->logged - back];
    if (access->is_write == is_write && access->offset <= offset && offset + size <= access->offset + access->size) return true;
  }
  return false;
}

static void access_once(const char *address, size_t size, bool is_write, uintptr_t caller) {
  if (admit(address, size, is_write, caller) && has_option(EXPLORES) && !was_announced(address, size, is_write, caller))
    access_plainly(address, size, is_write, caller);
}

// LLVM 14 puts its call before an atomic load, and leaves the load itself, whose result nothing uses.
static bool repeats_atomic_load(const char *address, size_t size, uintptr_t caller) {
  const Access *load = &running->mailbox.at;
  return has_option(EXPLORES) && size == load->size && admit(address, size, false, caller) && shared_offset(address, size, caller) == load->offset;
}

// `stack` points at the probe's return address. Above it are its kind, the ring's rdi, the red zone and the ring's stack.
__attribute__((used)) static void on_probe(const char *argument, const uintptr_t *stack, size_t count) {
  const uintptr_t kind = stack[1], caller = kind & IS_IN_CALLEE ? stack[3 + 128 / sizeof *stack] : stack[0];
  const size_t size = (kind >> SIZE_SHIFT) * (kind & REPEATS ? count : 1);
  if ((kind & NAMES) && argument) reach_unseen(argument, caller);
  const Library *library = running->ring->library;
  const bool is_constant = (uintptr_t)argument >= library->base && argument < library->statics.start;
  if ((kind & FOLLOWS_ATOMIC_LOAD) && !(kind & WRITES) && repeats_atomic_load(argument, size, caller)) return;
  if ((kind & READS) && !is_constant) access_once(argument, size, false, caller);
  if (kind & WRITES) access_once(argument, size, true, caller);
}

// Keeps every register and flag, and takes from the stack all that the probe has put there.
__asm__(
    ".text\n.globl ringkit_probe\n.type ringkit_probe, @function\nringkit_probe:\n"
    "pushfq; push %rbx\n"
    "mov running@gottpoff(%rip), %rbx; cmpq $0, %fs:(%rbx); je 3f\n"
    "mov saved_registers@gottpoff(%rip), %rbx; mov %fs:(%rbx), %rbx\n"
    "mov %rax, (%rbx); mov %rcx, 8(%rbx); mov %rdx, 16(%rbx); mov %rsi, 24(%rbx); mov %r8, 32(%rbx)\n"
    "mov %r9, 40(%rbx); mov %r10, 48(%rbx); mov %r11, 56(%rbx); mov %rsp, 64(%rbx)\n"
    "mov $0xE7, %eax; xor %edx, %edx\n"
    "cmpb $0, has_avx(%rip); je 1f; xsave 128(%rbx); jmp 2f; 1: fxsave 128(%rbx); 2:\n"
    "lea 16(%rsp), %rsi; mov %rcx, %rdx; and $-16, %rsp; call on_probe\n"
    "mov $0xE7, %eax; xor %edx, %edx\n"
    "cmpb $0, has_avx(%rip); je 1f; xrstor 128(%rbx); jmp 2f; 1: fxrstor 128(%rbx); 2:\n"
    "mov (%rbx), %rax; mov 8(%rbx), %rcx; mov 16(%rbx), %rdx; mov 24(%rbx), %rsi; mov 32(%rbx), %r8\n"
    "mov 40(%rbx), %r9; mov 48(%rbx), %r10; mov 56(%rbx), %r11; mov 64(%rbx), %rsp\n"
    "3: mov 32(%rsp), %rdi; movq $0, 32(%rsp); pop %rbx; popfq; ret $144\n");
