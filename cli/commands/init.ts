import { existsSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Command } from "commander";
import { builtFile } from "../../harness/built.js";
import { bundlePackage, bundleRing } from "../../harness/load/bundle.js";
import { runSandboxed } from "../../harness/sandbox/sandbox.js";
import { plainLines, shellWord } from "../../report/text.js";
import { InputError } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import type { Lesson } from "../init/learn.js";
import { guessesIn, renderAdapter, renderTemplate } from "../init/render.js";
import { explainStop } from "../stopped-job.js";
import { relativeImport } from "../rings.js";
import type { Terminal } from "../terminal.js";
import { prepareOutput } from "../write-whole.js";

const OUT_ENDINGS = [".ts", ".mts", ".js", ".mjs"];

/** How the adapter imports the ring's file. Between TypeScript files, the compiler wants the ending of the output. */
function specifierOf(file: string, out: string): string {
  const compiled = file.replace(/\.([cm]?)ts$/, ".$1js");
  return relativeImport(/\.m?ts$/.test(out) && !existsSync(compiled) ? compiled : file, dirname(out));
}

function refuseToOverwrite(out: string): InputError {
  return new InputError(`${out} exists already, and is left as it is. Name another file with --out.`);
}

async function learnAway(source: RingSource, signal: AbortSignal): Promise<Lesson> {
  const outcome = await runSandboxed<RingSource, never, Lesson>(builtFile("cli/jobs/learn.js"), source, { signal });
  if (outcome.kind === "done") return outcome.result;
  const { reason, finding, error = reason } = explainStop(outcome, source, "");
  if (!finding) throw new InputError(error);
  return { obstacle: `while it was tried, ${reason}` };
}

async function init(target: string, flags: { out?: string }, { stdout, signal }: Terminal): Promise<void> {
  const isFile = existsSync(target) && statSync(target).isFile();
  if (!isFile && /^(\.{0,2}[\\/]|\w:)|\.[cm]?ts$/.test(target))
    throw new InputError(`${target} is no file. Give the file that exports the ring, or a package's name.`);
  const name = isFile ? basename(target, extname(target)) : target;
  const out =
    flags.out ??
    join(isFile ? dirname(target) : ".", `${name.replace(/^@|\.js$/g, "").replaceAll("/", "-")}.adapter.ts`);
  if (!OUT_ENDINGS.includes(extname(out)))
    throw new InputError(`--out must end in ${OUT_ENDINGS.join(", ")}, got ${out}.`);
  if (existsSync(out)) throw refuseToOverwrite(out);

  // A package is looked for where the adapter will look for it.
  const lesson = await learnAway(
    isFile ? await bundleRing(target) : await bundlePackage(target, resolve(dirname(out))),
    signal,
  );
  const specifier = isFile ? specifierOf(target, out) : target;
  prepareOutput(out);
  if (existsSync(out)) throw refuseToOverwrite(out);
  writeFileSync(
    out,
    "draft" in lesson ? renderAdapter(lesson.draft, name, specifier) : renderTemplate(name, specifier),
    { flag: "wx" },
  );
  const lines =
    "draft" in lesson
      ? [
          `Wrote ${out}. Confirm these guesses, which are marked in it:`,
          ...guessesIn(lesson.draft).map((guess) => `  ${guess}`),
        ]
      : [
          `Could not tell how ${target} works: ${lesson.obstacle}.`,
          `Wrote a template, ${out}. Fill in the lines marked FILL IN: its traits, how a ring is made, and a call to write and to read.`,
        ];
  stdout.write(plainLines([...lines, "", `Then run: ringkit check ${shellWord(out)}`, ""].join("\n")));
}

export function register(program: Command, terminal: Terminal): void {
  program
    .command("init")
    .description("try a ring, and write its adapter")
    .argument("<file-or-package>", "the module that exports the ring")
    .option("--out <file>", "where to write the adapter; never overwritten (default: <name>.adapter.ts)")
    .action((target: string, flags: { out?: string }) => init(target, flags, terminal));
}
