import { createHash } from "node:crypto";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { InputError } from "../spec/errors.js";
import { type Json, STAGES, type StageName } from "../spec/results.js";
import type { StageOptions } from "../spec/stage.js";

/** All that it takes to show one failure again. */
export interface ReplayToken {
  readonly ring: string;
  readonly variant?: string;
  readonly stage: StageName;
  readonly clause: string;
  readonly seed: number;
  /** The stage's own record of the run. */
  readonly run?: Json;
  /** Where there is no such record, how the whole stage was run. With one, at most how often to play it. */
  readonly options?: Partial<Pick<StageOptions, "seconds" | "isTimed" | "effort" | "shard" | "workers" | "repeats">>;
}

const TOKEN_VERSION = 1;
const CHECKSUM_BYTES = 3;
const MAX_INFLATED_BYTES = 2 ** 24;

function checksum(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest().subarray(0, CHECKSUM_BYTES);
}

/** `rk1_`, then in base64url: three bytes of the SHA-256 of the rest, and the deflated JSON of the fields as a list. */
export function encodeToken({ ring, variant, stage, clause, seed, run, options }: ReplayToken): string {
  const body = deflateRawSync(JSON.stringify([ring, variant, stage, clause, seed, run, options]), { level: 9 });
  return `rk${TOKEN_VERSION}_${Buffer.concat([checksum(body), body]).toString("base64url")}`;
}

export function decodeToken(token: string): ReplayToken {
  // A terminal or an e-mail may have wrapped it, or put it in quotes.
  const [, version, encoded] = /^rk(\d+)_(.*)$/.exec(token.replace(/[\s"'`]/g, "")) ?? [];
  if (!version) throw new InputError("That is not a replay token, or it is damaged: a token starts with rk1_.");
  const newer = new InputError("This replay token comes from a newer version of ringkit. Upgrade ringkit.");
  if (Number(version) > TOKEN_VERSION) throw newer;
  const fields = unpack(encoded);
  if (!fields) throw new InputError("The replay token is damaged or cut off. Copy it again, whole.");
  const [ring, variant, stage, clause, seed, run, options] = fields.map((field) => field ?? undefined);
  if (!STAGES.includes(stage as StageName)) throw newer;
  return { ring, variant, stage, clause, seed, run, options } as ReplayToken;
}

function unpack(encoded: string): unknown[] | undefined {
  const bytes = Buffer.from(encoded, "base64url");
  const body = bytes.subarray(CHECKSUM_BYTES);
  if (bytes.toString("base64url") !== encoded || !checksum(body).equals(bytes.subarray(0, CHECKSUM_BYTES)))
    return undefined;
  try {
    return [...JSON.parse(String(inflateRawSync(body, { maxOutputLength: MAX_INFLATED_BYTES })))];
  } catch {
    return undefined;
  }
}
