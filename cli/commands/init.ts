import { existsSync } from "node:fs";
import { extname } from "node:path";
import type { Command } from "commander";
import { plainLines, shellWord } from "../../report/text.js";
import { InputError } from "../../spec/errors.js";
import { usualAdapterPath, type WrittenAdapter, writeAdapter } from "../init/adapt.js";
import { describeUnfinished } from "../init/unfinished.js";
import { nativeTemplateFor } from "../init-native/template.js";
import type { Terminal } from "../terminal.js";
import { createWhole, prepareOutput } from "../write-whole.js";

const OUT_ENDINGS = [".ts", ".mts", ".js", ".mjs"];

interface InitFlags {
  readonly out?: string;
  readonly export?: string;
}

function refuseToOverwrite(out: string): void {
  if (existsSync(out))
    throw new InputError(`${out} exists already, and is left as it is. Name another file with --out.`);
}

function describeAdapter(
  target: string,
  out: string,
  { text, guesses, unchecked = [], obstacle }: WrittenAdapter,
): string[] {
  if (obstacle !== undefined) {
    return [
      `Could not finish an adapter for ${target}: ${obstacle}.`,
      `Wrote what was found to ${out}. Fill in the lines marked FILL IN:`,
      ...describeUnfinished(out, text),
    ];
  }
  return [
    `Wrote ${out}. Confirm these guesses, which are marked in it:`,
    ...guesses.map((guess) => `  ${guess}`),
    ...(unchecked.length > 0 ? [`Not called, so the ring will not be verified: ${unchecked.join(", ")}.`] : []),
  ];
}

async function init(target: string, flags: InitFlags, { stdout, signal }: Terminal): Promise<void> {
  const native = nativeTemplateFor(target);
  const usual = native?.usualPath ?? usualAdapterPath(target);
  const out = flags.out ?? usual;
  const endings = native?.endings ?? OUT_ENDINGS;
  if (!endings.includes(extname(out))) throw new InputError(`--out must end in ${endings.join(", ")}, got ${out}.`);
  refuseToOverwrite(out);
  prepareOutput(out);
  const adapter = native?.write(out) ?? (await writeAdapter(target, { out, maker: flags.export, signal }));
  refuseToOverwrite(out);
  createWhole(out, adapter.text);
  stdout.write(
    plainLines(
      [...describeAdapter(target, out, adapter), "", `Then run: ringkit check ${shellWord(out)}`, ""].join("\n"),
    ),
  );
}

export function register(program: Command, terminal: Terminal): void {
  program
    .command("init")
    .description("try a ring, and write its adapter")
    .argument("<file-or-package>", "the module that exports the ring, or its C, C++ or Rust source")
    .option("--out <file>", "where to write the adapter; never overwritten (default: <name>.adapter.ts)")
    .option("--export <name>", "the class or function that makes the ring, where the module has several")
    .action((target: string, flags: InitFlags) => init(target, flags, terminal));
}
