import { InputError } from "../../spec/errors.js";
import { isWhole } from "../../spec/is-whole.js";
import { showValue } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";

/** Whether the value of a field is one that a record may hold. */
export type FieldTest = (value: unknown) => boolean;
export type FieldTests = Readonly<Record<string, FieldTest>>;

/** One shape of replay record. A shape that was released is read for ever. */
export interface RecordShape<Run> {
  /** A field that only records of this shape have. The last shape of a stage needs none. */
  readonly marker?: string;
  /** The fields that must be there, and those that may. Any other makes the record damaged. */
  readonly required: FieldTests;
  readonly optional?: FieldTests;
  /** The run that a checked record spells out. It throws `misfit` where the ring cannot play it. */
  read(record: never, ring: Subject): Run;
}

export const whole =
  (least: number, most: number): FieldTest =>
  (value) =>
    isWhole(value, least, most);

export const oneOf =
  (...allowed: unknown[]): FieldTest =>
  (value) =>
    allowed.includes(value);

export const listOf =
  (test: FieldTest, most = Infinity): FieldTest =>
  (value) =>
    Array.isArray(value) && value.length <= most && value.every((item) => test(item));

export const isFlag = oneOf(true, false);
export const isText: FieldTest = (value) => typeof value === "string";

/** The first field of a record that is wrong, missing or unknown. */
export function wrongField(record: unknown, required: FieldTests, optional: FieldTests = {}): string | undefined {
  const fields = Object(record) as Record<string, unknown>;
  const tests = { ...optional, ...required };
  const present = Object.keys(fields).filter((name) => fields[name] !== undefined);
  return [...Object.keys(required), ...present].find(
    (name) => !Object.hasOwn(tests, name) || !tests[name](fields[name]),
  );
}

export const recordOf =
  (required: FieldTests, optional?: FieldTests): FieldTest =>
  (value) =>
    wrongField(value, required, optional) === undefined;

export function damaged(field: string, value: unknown): InputError {
  return new InputError(
    `The replay token is damaged: its ${showValue(field)} is ${showValue(value)}. Copy it again, whole, from the report.`,
  );
}

/** @param needed Completes "the token needs …". */
export function misfit(needed: string): InputError {
  return new InputError(`The replay token needs ${needed}, which this ring does not have. Check the ring without it.`);
}

/** The run in a record of one of these shapes. */
export function readRecord<Run>(shapes: readonly RecordShape<Run>[], record: unknown, ring: Subject): Run {
  const fields = Object(record) as Record<string, unknown>;
  const shape = shapes.find(({ marker }) => marker !== undefined && marker in fields) ?? shapes[shapes.length - 1];
  const wrong = wrongField(fields, shape.required, shape.optional);
  if (wrong !== undefined) throw damaged(wrong, fields[wrong]);
  return shape.read(fields as never, ring);
}
