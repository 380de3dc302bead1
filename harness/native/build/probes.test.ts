import { describe, expect, test } from "vitest";
import { memoryOperandOf } from "./instructions.js";
import { PROBE, whyNotProbed, withProbes } from "./probes.js";

test.each([
  ["movl 8(%rcx,%rax,4), %edx", "reads 4"],
  ["movw %ax, (%rdi)", "writes 2"],
  ["movzbl (%rdi), %eax", "reads 1"],
  ["movslq (,%rax,4), %rax", "reads 4"],
  ["addq $1, count(%rip)", "reads writes 8"],
  ["cmpb $0, (%rdi)", "reads 1"],
  ["sete (%rdi)", "writes 1"],
  ["cmovne (%rdi), %r8d", "reads 4"],
  ["cmovneq (%rdi), %r8", "reads 8"],
  ["cmovnew (%rdi), %ax", "reads 2"],
  ["notrack jmp *8(%rax)", "reads 8"],
  ["fldt (%rdi)", "reads 10"],
  ["fistpll (%rdi)", "writes 8"],
  ["movups %xmm0, (%rdi)", "writes 16"],
  ["vmovdqu (%rdi), %ymm0", "reads 32"],
  ["vmovd (%rdi), %xmm0", "reads 4"],
  ["vbroadcastss (%rdi), %ymm0", "reads 4"],
  ["vpmaxsd (%rdi), %ymm0, %ymm0", "reads 32"],
  ["vaddps (%rdi){1to16}, %zmm0, %zmm0", "reads 4"],
  ["vpmovzxbd (%rdi), %ymm0", "reads 8"],
  ["cvtsi2ssq (%rdi), %xmm0", "reads 8"],
  ["cvtss2sd (%rdi), %xmm0", "reads 4"],
  ["cvtps2pd (%rdi), %xmm0", "reads 8"],
  ["cvtdq2ps (%rdi), %xmm0", "reads 16"],
  ["vextractf128 $1, %ymm0, (%rdi)", "writes 16"],
  ["extractps $2, %xmm0, (%rdi)", "writes 4"],
  ["movhps (%rdi), %xmm0", "reads 8"],
  ["movddup (%rdi), %xmm0", "reads 8"],
  ["vcompressps %zmm0, (%rdi)", "reads writes"],
  ["leaq 8(%rdi), %rax", ""],
  ["fadd %st(1), %st", ""],
])("%s: %s", (instruction, effect) => {
  const { reads, writes, bytes } = memoryOperandOf(instruction) ?? {};
  expect([reads && "reads", writes && "writes", bytes].filter(Boolean).join(" ")).toBe(effect);
});

/** What each probe reports: an address, or the instruction that it names. */
function probed(...lines) {
  const assembly = withProbes(lines.join("\n"));
  const texts = [...assembly.matchAll(/^\.Lringkit_text\d+: \.byte (.*),0$/gm)].map(([, bytes]) =>
    Buffer.from(bytes.split(",").map(Number)).toString(),
  );
  return [...assembly.matchAll(/pushq %rdi; leaq (.*), %rdi; pushq \$(\d+)/g)].map(([, argument, kind]) =>
    Number(kind) & PROBE.names ? /^uses (.*), whose/.exec(texts.shift())[1] : argument,
  );
}

test("a whole file in Intel's syntax is named", () => {
  expect(whyNotProbed('\t.file "ring.c"\n\t.intel_syntax noprefix\n')).toContain("-masm=intel");
  expect(whyNotProbed('\t.file "ring.c"\n\t.text\n#APP\n\t.intel_syntax noprefix\n')).toBeUndefined();
});

describe("a probe", () => {
  const READ = "call __tsan_read4@PLT";

  test.each([
    ["an access that was not announced", ["movl (%rbx), %eax"], ["(%rbx)"]],
    ["none for one that was", [READ, "movq 8(%rsp), %rbx", ".LVL3:", "movl (%rbx), %eax"], []],
    ["each of two after one announcement", [READ, "movl (%rbx), %eax", "movl (%rcx), %eax"], ["(%rbx)", "(%rcx)"]],
    ["a wider access than was announced", [READ, "movq (%rbx), %rax"], ["(%rbx)"]],
    ["a write after an announced read", [READ, "movl %eax, (%rbx)"], ["(%rbx)"]],
    ["an access that a jump may lead to", [READ, ".L4:", "movl (%rbx), %eax"], ["(%rbx)"]],
    ["none for constants and imports", ["movss .LC0(%rip), %xmm0", "movq ring@GOTPCREL(%rip), %rax"], []],
    ["none in the frame", [".cfi_def_cfa_register 6", "movl -8(%rbp), %eax"], []],
    ["both ends of a string move", ["rep;movsq (%rsi), %es:(%rdi)"], ["(%rsi)", "(%rdi)"]],
    ["none for a function named lock", ["lock:", "call lock", "mfence_count:", "gather:", "movnt_all:", "stosb:"], []],
    ["a masked access", ["vmaskmovps (%rdi), %ymm1, %ymm0"], ["an intrinsic (vmaskmovps (%rdi), %ymm1, %ymm0)"]],
    ["an unknown instruction", ["fxsave (%rdi)"], ["an instruction (fxsave (%rdi))"]],
  ])("of compiled code: %s", (_, lines, expected) => expect(probed(...lines, "ret")).toEqual(expected));

  test.each([
    ["1: lock; xaddl %eax, (%rdi)", true],
    ["movl %eax, %ebx; movl %ebx, (%rdi)", true],
    [".byte 0x0f, 0xae, 0xf0", true],
    [".intel_syntax noprefix; mov eax, [rdi]", true],
    ["rep movsb", true],
    ["syscall", true],
    ["rep; nop", false],
    ["lock_free: pause # no lock (%rdi)", false],
    ["bsrl 8(%rsp), %eax", false],
    [".pushsection .notes; .long 1; .popsection", false],
  ])("of inline assembly: %s is named: %s", (line, isNamed) => {
    const lines = ['.file 1 "/src" "ring.h"', ".loc 1 7 0", "#APP", line, "#NO_APP", "ret"];
    expect(probed(...lines)).toEqual(isNamed ? [`inline assembly at ring.h:7 (${line})`] : []);
  });
});
