// The options that the long measurements share.
import { createHash } from "node:crypto";
import { Command, InvalidArgumentError } from "commander";
import { parseNumber } from "../cli/flags.js";

export interface CampaignOptions {
  readonly resume?: boolean;
  readonly sample?: number;
  readonly minutes?: number;
  readonly jobs?: number;
  readonly write: boolean;
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1 up.");
  return Number(text);
}

function parseMinutes(text: string): number {
  const minutes = parseNumber(text);
  if (minutes <= 0 || minutes > 10_000) throw new InvalidArgumentError("It must be above 0, and at most 10000.");
  return minutes;
}

export function campaignCommand(name: string): Command {
  return new Command(`npm run ${name} --`)
    .option("--resume", "keep the results that are in .measurements/, and do the rest")
    .option("--sample <seed>", "work in a seeded random order, so that any first part is a fair sample", parseCount)
    .option("--minutes <n>", "stop after this long, and count what was finished", parseMinutes)
    .option("--jobs <n>", "how many sandboxes run at once (default: one a core, up to four)", parseCount)
    .option("--no-write", "print the figures, and leave the manual as it is");
}

/** An item's place depends on its name alone, so a sample stays much the same when items come and go. */
export function inSampleOrder<Item>(items: readonly Item[], nameOf: (item: Item) => string, seed?: number): Item[] {
  if (seed === undefined) return [...items];
  const rankOf = (item: Item): number =>
    createHash("sha256")
      .update(`${seed} ${nameOf(item)}`)
      .digest()
      .readUIntBE(0, 6);
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ item }) => item);
}

export function deadlineOf({ minutes }: CampaignOptions): AbortSignal {
  return minutes === undefined ? new AbortController().signal : AbortSignal.timeout(Math.ceil(minutes * 60_000));
}

/** Whether `name` contains one of the texts on the command line, or there are none. */
export function isAskedFor(name: string, texts: readonly string[]): boolean {
  return texts.length === 0 || texts.some((text) => name.includes(text));
}
