// Adds probes to instrumented assembly: calls of runtime/probes.c, which leave all registers and flags as they were.
// One comes before each access that the sanitizer has not announced, and reports it. One comes before each
// instruction whose effect cannot be reported, and names it, so code that never runs names nothing.
import { basename } from "node:path";
import { isStandardLibrary } from "../source-lines.js";
import { unescapedPath } from "./c-text.js";
import { type MemoryOperand, memoryOperandOf } from "./instructions.js";

/** These are repeated in runtime/probes.c. The size of an access is in the bits above them. */
export const PROBE = { reads: 1, writes: 2, repeats: 4, names: 8, isInCallee: 16, followsAtomicLoad: 32 } as const;
const SIZE_SHIFT = 8;
/** A function may keep values this far below its stack pointer. */
const RED_ZONE = 128;

/** In instrumented code every atomic access and fence is a call, so these can only have come another way. */
const ORDERS_MEMORY = /^((lock|[mls]fence|v?movnt\w+)(?![\w.$:]|\s*=)|xchg\w*\s.*[([])/;
const IS_MASKED = /^v?p?(maskmov|gather|scatter)\w*\s+[^=\s]|^v.*\(.*\{%k/;
const INLINE_ACCESS =
  /^(?!lea|prefetch|nop).*(\(\s*,?\s*%(?!rsp\))|\[|%[fg]s:)|^(syscall\b|int\s+\$?0x80|callq?\b|(rep\w*\s+)?(movs|stos|lods|cmps|scas)[bwldq]?$)/;
/** Instructions that are given as numbers, other than `pause` and `rdtsc`. */
const ENCODED = /^\.(byte|short|word|long|inst)\b(?!\s*(0xf3,\s*0x90|0x0f,\s*0x31)$)/;
const STRING_MOVE = /^(rep\W*)?(movs|stos)([bwlq])(?![\w.$:])/;
const ANNOUNCEMENT = /^callq?\s+\*?__tsan_(?:unaligned_)?(?:volatile_)?(?:(read|write|read_write)(\d+)|vptr_(\w+))\b/;
const ENDS_BLOCK = /^((notrack )?(j|call|ret)|\.L(\d+|BB\d+_\d+):|\.cfi_endproc)/;
/** The function's own frame, the compiler's constants, the table of imports, and the thread's own block. */
const NOT_SHARED = /\(%rsp|^(\d+\+)?\.LC|@(GOT|TLS)|^%[fg]s:/i;

/** @param argument What `leaq` takes: the address that is accessed, or that of a text. */
export function probe(kind: number, argument: string, load = "leaq"): string {
  return `\tleaq -${RED_ZONE}(%rsp), %rsp; pushq %rdi; ${load} ${argument}, %rdi; pushq $${kind}; call *ringkit_probe@GOTPCREL(%rip)`;
}

/** A text in the library's constants. */
export function constantText(label: string, text: string): string {
  const bytes = [...Buffer.from(text), 0].join();
  return `\t.pushsection .rodata${label}, "a"\n${label}: .byte ${bytes}\n\t.popsection`;
}

export function accessProbe({ address, bytes = 0, reads, writes }: MemoryOperand, more = 0): string {
  return probe((bytes << SIZE_SHIFT) | (reads ? PROBE.reads : 0) | (writes ? PROBE.writes : 0) | more, address);
}

/** Goes through the lines of one file, and edits them in place. */
class Prober {
  readonly texts: string[] = [];
  readonly #files = new Map<string, string>();
  #where = "";
  #isInline = false;
  /** Inline assembly has left the code for a section of data. */
  #isInData = false;
  #intelSyntax: string | undefined;
  #hasFramePointer = false;
  /** The access that the sanitizer has announced, and the accesses since, up to the next call or jump. */
  #announced: { kind: string; bytes: number } | undefined;
  #followsAtomicLoad = false;
  #accesses: { at: number; operand: MemoryOperand; instruction: string; where: string }[] = [];

  constructor(readonly lines: string[]) {}

  read(at: number): void {
    const line = this.lines[at].trim();
    this.#notePlace(line);
    if (/^#\s*(NO_)?APP|^# (Start|End) of file scope inline/.test(line)) {
      this.#isInline = !/NO_APP|End/.test(line);
      this.#isInData = false;
    } else if (this.#isInline) this.#readInline(at);
    else this.#readCompiled(at, line.replace(/\s*#.*/, "").replace(/\s+/g, " "));
  }

  #notePlace(line: string): void {
    const [, fileNumber, path] =
      /^\.file\s+(\d+) (?:"(?:\\.|[^"\\])*" )??("(?:\\.|[^"\\])*"(?: "(?:\\.|[^"\\])*")?)/.exec(line) ?? [];
    if (path) this.#files.set(fileNumber, unescapedPath(path.slice(1, -1).replace('" "', "/")));
    const [, number, row] = /^\.loc\s+(\d+) (\d+)/.exec(line) ?? [];
    const file = this.#files.get(number);
    if (file && row !== "0" && !isStandardLibrary(file)) this.#where = ` at ${basename(file)}:${row}`;
    if (/^\.(intel|att)_syntax/.test(line))
      this.#intelSyntax = line.startsWith(".intel") ? line.split(";")[0] : undefined;
    if (/^\.cfi_(startproc|def_cfa_register)/.test(line)) this.#hasFramePointer = /(%rbp|\b6)$/.test(line);
  }

  #naming(kind: string, instruction: string, where = this.#where): string {
    const label = `.Lringkit_text${this.texts.length}`;
    this.texts.push(
      constantText(label, `uses ${kind}${where} (${instruction}), whose effect on memory cannot be seen`),
    );
    const code = probe(PROBE.names, `${label}(%rip)`);
    return this.#intelSyntax ? `.att_syntax\n${code}\n${this.#intelSyntax}` : code;
  }

  #readInline(at: number): void {
    const line = this.lines[at].replace(/#.*/, "");
    const statements = line.includes('"') ? [line] : line.split(";");
    const first = statements.findIndex((statement) => {
      const text = statement
        .replace(/^(\s*[\w.$]+:)*/, "")
        .trim()
        .replace(/\s+/g, " ")
        .toLowerCase();
      this.#notePlace(text);
      if (/^\.(pushsection|section|data|bss|popsection|previous|text)\b/.test(text))
        this.#isInData = !/^\.(popsection|previous)|\.text/.test(text);
      if (text.startsWith(".")) return !this.#isInData && ENCODED.test(text);
      return (
        ORDERS_MEMORY.test(text) ||
        INLINE_ACCESS.test(text) ||
        (/^rep\w*$/.test(text) && !/rep\w*\W+(nop|ret|bsf)/i.test(`${line} ${this.lines[at + 1]}`))
      );
    });
    if (first < 0) return;
    const naming = this.#naming("inline assembly", line.trim().replace(/\s+/g, " "));
    statements[first] = statements[first].replace(/^(\s*[\w.$]+:)*/, (labels) => `${labels}\n${naming}\n`);
    this.lines[at] = statements.join(";");
  }

  #readCompiled(at: number, instruction: string): void {
    const [, prefix, move, suffix] = STRING_MOVE.exec(instruction) ?? [];
    if (ORDERS_MEMORY.test(instruction) || IS_MASKED.test(instruction)) {
      this.#insert(at, this.#naming("an intrinsic", instruction));
    } else if (move) {
      const repeats = prefix ? PROBE.repeats : 0;
      const bytes = 2 ** "bwlq".indexOf(suffix);
      this.#insert(at, accessProbe({ address: "(%rdi)", bytes, reads: false, writes: true }, repeats));
      if (move === "movs")
        this.#insert(at, accessProbe({ address: "(%rsi)", bytes, reads: true, writes: false }, repeats));
    } else if (/^[a-z]\w*\s/.test(instruction)) {
      const operand = memoryOperandOf(instruction);
      if (operand && !NOT_SHARED.test(operand.address) && !(this.#hasFramePointer && operand.address.includes("(%rbp")))
        this.#accesses.push({ at, operand, instruction, where: this.#where });
    }
    if (ENDS_BLOCK.test(instruction)) this.#endBlock(instruction);
  }

  /** Among several accesses there is no telling which was announced, so all get a probe. The runtime drops the repeat. */
  #endBlock(instruction: string): void {
    if (!this.#isOnlyTheAnnounced()) {
      const more = this.#followsAtomicLoad ? PROBE.followsAtomicLoad : 0;
      for (const { at, operand, instruction: text, where } of this.#accesses)
        this.#insert(at, operand.bytes ? accessProbe(operand, more) : this.#naming("an instruction", text, where));
    }
    const [isAnnouncement, kind, bytes = 8, ofTable] = ANNOUNCEMENT.exec(instruction) ?? [];
    this.#announced = isAnnouncement
      ? { kind: kind ?? (ofTable === "read" ? "read" : "write"), bytes: Number(bytes) }
      : undefined;
    this.#followsAtomicLoad = /__tsan_atomic\d+_load/.test(instruction);
    this.#accesses = [];
  }

  #isOnlyTheAnnounced(): boolean {
    if (!this.#announced || this.#accesses.length !== 1) return false;
    const { bytes = 0, reads, writes } = this.#accesses[0].operand;
    return bytes <= this.#announced.bytes && (this.#announced.kind === "read" ? reads && !writes : writes);
  }

  #insert(at: number, code: string): void {
    this.lines[at] = `${code}\n${this.lines[at]}`;
  }
}

/** Only inline assembly may be in Intel's syntax: the compiler's own instructions are not read in it. */
export function whyNotProbed(assembly: string): string | undefined {
  const isIntel = /^(\s*\.(text|file)\b.*\n){0,2}\s*\.intel_syntax/.test(assembly);
  return isIntel ? "is compiled with -masm=intel, in which not all of its accesses can be found" : undefined;
}

export function withProbes(assembly: string): string {
  const prober = new Prober(assembly.split("\n"));
  for (let at = 0; at < prober.lines.length; at++) prober.read(at);
  return [...prober.texts, ...prober.lines].join("\n");
}
