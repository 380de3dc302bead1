import { InvalidArgumentError } from "commander";
import type { Shard } from "../spec/results.js";

export function parseNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}

/** Values with commas between them. The flag may be repeated. */
export function parseList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];
}

export function parseShard(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text.trim()) ?? [];
  if (!index) throw new InvalidArgumentError("It must be I/N, such as 2/4 for the second of four shards.");
  return { index: Number(index), count: Number(count) };
}
