import type { CallSpec, Parameter } from "../spec/call-spec.js";

/** The arguments of one call, by name. A call takes those that its row lists. */
export type CallArguments = { [Name in Parameter]?: unknown };

/** Makes one kind of call on a side. It allocates nothing. */
export type Caller = (side: object, given: CallArguments) => unknown;

/** Starts the name of each caller, so that a stack trace tells which call it is in. */
export const CALLER_PREFIX = "ringkit$";

/** A call as JavaScript: `callSource(write, "producer", { chunk: "source" })` is `producer.write(source)`. */
export function callSource(call: CallSpec, side: string, given: { [Name in Parameter]?: string | number }): string {
  const values = call.parameters.map((name) => given[name]);
  while (values.length > 0 && values.at(-1) === undefined) values.pop();
  return `${side}.${call.name}(${values.map(String).join(", ")})`;
}

/** A function of its own for one call, so that the engine sees one method at its call site. */
export function compileCaller({ name, parameters }: CallSpec): Caller {
  const withFirst = (count: number): string =>
    `return side.${name}(${parameters.slice(0, count).map((parameter) => `given.${parameter}`)});`;
  const branches = parameters.map(
    (parameter, index) => `if (given.${parameter} !== undefined) ${withFirst(index + 1)}`,
  );
  const body = [...branches.reverse(), withFirst(0)].join("\n");
  return new Function(`return function ${CALLER_PREFIX}${name}(side, given) {\n${body}\n}`)() as Caller;
}

const callers = new Map<CallSpec, Caller>();

export function callerOf(call: CallSpec): Caller {
  let caller = callers.get(call);
  if (!caller) callers.set(call, (caller = compileCaller(call)));
  return caller;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as Promise<unknown>).then === "function";
}

/** Goes on with a value at once, or when its promise has settled. */
export function andThen<Value, Next>(
  value: Value | Promise<Value>,
  next: (value: Value) => Next | Promise<Next>,
): Next | Promise<Next> {
  return value instanceof Promise ? value.then(next) : next(value);
}
