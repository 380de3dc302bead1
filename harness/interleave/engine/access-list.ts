import { type Access, isAtomic } from "./access.js";
import { RangeSet } from "./ranges.js";

/** A list that is only ever added to at its newest end, so runs with a common past share it. */
export interface AccessList<Entry extends { readonly access: Access }> {
  readonly entry: Entry;
  readonly older: AccessList<Entry> | undefined;
  readonly length: number;
  /** For each `STRIDE`th: all that it and those up to the next such one access, in few ranges. Made when first needed. */
  summary?: { readonly accesses: readonly Access[]; readonly rest: AccessList<Entry> | undefined };
}

const STRIDE = 48;

export function withNewest<Entry extends { readonly access: Access }>(
  entry: Entry,
  older: AccessList<Entry> | undefined,
): AccessList<Entry> {
  return { entry, older, length: (older?.length ?? 0) + 1, summary: undefined };
}

function summarise<Entry extends { readonly access: Access }>(
  list: AccessList<Entry>,
): NonNullable<AccessList<Entry>["summary"]> {
  const plain = { read: new RangeSet(), write: new RangeSet() };
  const atomic = new Map<string, Access>();
  let rest: AccessList<Entry> | undefined = list;
  for (; rest && rest.length > list.length - STRIDE; rest = rest.older) {
    const { access } = rest.entry;
    if (isAtomic(access)) atomic.set(`${access.mode} ${access.start} ${access.end}`, access);
    else plain[access.mode as "read" | "write"].add(access.start, access.end);
  }
  const ranges = (["read", "write"] as const).flatMap((mode) =>
    plain[mode].take().map(({ start, end }) => ({ mode, start, end })),
  );
  return { accesses: [...ranges, ...atomic.values()], rest };
}

/**
 * The list from its newest entry whose access `matters` to another, leaving out the oldest `known`. A call that copies
 * hundreds of elements one by one makes long lists, so a stretch in which nothing matters is passed over whole.
 */
export function findNewest<Entry extends { readonly access: Access }>(
  list: AccessList<Entry> | undefined,
  matters: (one: Access, other: Access) => boolean,
  access: Access,
  known = 0,
): AccessList<Entry> | undefined {
  let at = list;
  while (at && at.length > known) {
    const summary: AccessList<Entry>["summary"] = at.length % STRIDE === 0 ? (at.summary ??= summarise(at)) : undefined;
    if (summary && !summary.accesses.some((other) => matters(access, other))) at = summary.rest;
    else if (matters(access, at.entry.access)) return at;
    else at = at.older;
  }
  return undefined;
}
