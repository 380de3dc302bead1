import type { Format } from "../../spec/contract.js";
import { checkWhole, mustBe } from "../shared/arguments.js";
import { COMMON_LINE, type Header } from "../shared/header.js";

/** The header word with the format that the consumer has chosen: all of it, so that one load sees a whole format. */
export const FORMAT = COMMON_LINE;

export const MAX_CHANNELS = 64;
const MAX_SAMPLE_RATE = 10_000_000;

/** While the consumer is changing the format, the word is the old one negated, which matches no producer's. */
export const closed = (word: number): number => -word;

/** The format that holds now. During a change that is still the old one. */
export function currentFormat(header: Header): number {
  return Math.abs(header.load(FORMAT));
}

export const channelsOf = (word: number): number => (word % MAX_CHANNELS) + 1;
export const sampleRateOf = (word: number): number => Math.floor(word / MAX_CHANNELS);

/** Checks a caller's format, and returns it as one word. */
export function checkFormat(call: string, format: Format, maxChannels: number): number {
  if (Object(format) !== format) {
    throw new TypeError(mustBe(call, "the format", "like { channels: 2, sampleRate: 48000 }", format));
  }
  const channels = checkWhole(call, "channels", format.channels, 1, maxChannels);
  return checkWhole(call, "sampleRate", format.sampleRate, 1, MAX_SAMPLE_RATE) * MAX_CHANNELS + channels - 1;
}
