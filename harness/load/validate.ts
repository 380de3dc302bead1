import { basename, relative } from "node:path";
import type { Traits } from "../../spec/adapter.js";
import { InputError } from "../../spec/errors.js";
import { layoutOf } from "../../spec/layouts.js";
import type { RingSource } from "../../spec/stage.js";
import type { CheckedAdapter } from "../../spec/subject.js";
import { didYouMean } from "../suggest.js";
import type { ModuleExports } from "./evaluate.js";
import { FIELDS, isRecord, REQUIRED_FIELDS } from "./fields.js";

const DEFAULTS: Omit<Traits, "threads"> = {
  element: "float32",
  layout: "stream",
  whenFull: "partial",
  whenShort: "partial",
  holds: (requested) => requested,
  ranges: false,
  realtime: false,
  waive: {},
};

/** A ring's own module may well export a `createRing`, so that is no sign. */
const SIGNS_OF_AN_ADAPTER = REQUIRED_FIELDS.filter((field) => field !== "createRing");

/** In the refusal of a module that exports no adapter. */
export const NO_ADAPTER = "this is not an adapter";

export function wrongAdapter(source: RingSource, problem: string): InputError {
  const variant = source.variant === undefined ? "" : `, variant "${source.variant}"`;
  return new InputError(`${relative(".", source.path)}${variant}: ${problem}`);
}

function defaultExport(exports: ModuleExports, source: RingSource): Record<string, unknown> {
  const outer = exports.default;
  // CommonJS that was compiled from a module keeps its default export one level down.
  const found = isRecord(outer) && isRecord(outer.default) ? outer.default : outer;
  if (isRecord(found) && SIGNS_OF_AN_ADAPTER.some((field) => field in found)) return found;
  throw wrongAdapter(
    source,
    `${NO_ADAPTER}: its default export must be an object with ${REQUIRED_FIELDS.join(", ")}. ` +
      `If it is the ring itself, this writes its adapter: ringkit init ${relative(".", source.path)}`,
  );
}

function checkFields(fields: Record<string, unknown>, source: RingSource): void {
  for (const field of Object.keys(fields)) {
    if (!Object.hasOwn(FIELDS, field)) {
      throw wrongAdapter(source, `unknown trait "${field}".${didYouMean(field, Object.keys(FIELDS))}`);
    }
  }
  for (const [field, check] of Object.entries(FIELDS)) {
    const problem = fields[field] === undefined && !REQUIRED_FIELDS.includes(field) ? undefined : check(fields[field]);
    if (problem) throw wrongAdapter(source, `"${field}" ${problem}`);
  }
}

/** Checks the form of an adapter module, applies the variant that `source` names, and fills in the defaults. */
export function validateAdapter(exports: ModuleExports, source: RingSource): CheckedAdapter {
  const base = defaultExport(exports, source);
  const variants = (isRecord(base.variants) ? base.variants : {}) as Record<string, object>;
  if (source.variant !== undefined && !Object.hasOwn(variants, source.variant)) {
    throw wrongAdapter(source, "the adapter has no such variant.");
  }
  const fields: Record<string, unknown> = {
    ...base,
    ...(source.variant === undefined ? {} : variants[source.variant]),
  };
  checkFields(fields, source);
  const adapter = {
    ...DEFAULTS,
    name: basename(source.path).replace(/(\.adapter)?\.\w+$/, ""),
    ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)),
    variants: Object.keys(variants),
  } as unknown as CheckedAdapter;
  return layoutOf(adapter).hasLengths ? { ...adapter, element: "uint8" } : adapter;
}
