import type { UnseenFunction } from "./blind-spots.js";
import { bytesUpdatedBy } from "./library-functions.js";
import { accessProbe, constantText, PROBE, probe } from "./probes.js";

/** Assembly to link, and the names that the instrumented objects must take so that their calls go through it. */
export interface CallStubs {
  readonly assembly: string;
  readonly renamed: readonly (readonly [from: string, to: string])[];
}

/** A static variable, so each ring has its own: the text of a lasting function that has been reached. */
const REACHED = ".Lringkit_reached";
const NAMING = PROBE.names | PROBE.isInCallee;

function stub(name: string, code: string, target: string): string {
  return `.section .text.${name}, "ax"\n.globl ${name}\n.type ${name}, @function\n${name}:\n${code}\njmp ${target}@PLT`;
}

/**
 * Puts a probe before each function that cannot be seen, which reports its access if that is known, and otherwise
 * names it when a call reaches it. A lasting one is remembered, and named by each later call.
 */
export function stubsFor(unseen: readonly UnseenFunction[], adapterFunctions: readonly string[]): CallStubs {
  const calls = unseen.flatMap(({ symbol, name, isLasting }, index) => {
    const bytes = bytesUpdatedBy(name);
    const update = { address: "(%rdi)", bytes, reads: true, writes: true };
    if (bytes) return [stub(`unseen.${symbol}`, accessProbe(update, PROBE.isInCallee), symbol)];
    const label = `.Lringkit_text${index}`;
    const remembering = isLasting ? `leaq ${label}(%rip), %r11; movq %r11, ${REACHED}(%rip)\n` : "";
    return [
      constantText(label, `calls ${name}, which was built without instrumentation`),
      stub(`unseen.${symbol}`, remembering + probe(NAMING, `${label}(%rip)`), symbol),
    ];
  });
  const entered = unseen.some(({ isLasting }) => isLasting) ? adapterFunctions : [];
  const entries = entered.map((name) => stub(name, probe(NAMING, `${REACHED}(%rip)`, "movq"), `own.${name}`));
  return {
    assembly: [`.bss\n.balign 8\n${REACHED}: .zero 8`, ...calls, ...entries, ""].join("\n"),
    renamed: [
      ...unseen.map(({ symbol }) => [symbol, `unseen.${symbol}`] as const),
      ...entered.map((name) => [name, `own.${name}`] as const),
    ],
  };
}
