import { type Debugger, type Runtime, Session } from "node:inspector";
import { types } from "node:util";
import { setFlagsFromString } from "node:v8";
import { finishes } from "../guard.js";
import type { CounterTools } from "./finder.js";

/** What only a debugger sees of an object. */
export interface HiddenState {
  /** Private fields, and what a bound function or a proxy stands for. */
  readonly fields: ReadonlyMap<string, unknown>;
  /** Copies of the variables that a function closes over: innermost first, without the global ones. */
  readonly scopes: readonly Readonly<Record<string, unknown>>[];
}

/** The way to read and to set one variable or field. */
export interface Accessor<Value = unknown> {
  get(): Value | undefined;
  set(value: Value): void;
}

type Properties = Record<string, { readonly name: string; readonly value?: Runtime.RemoteObject }[] | undefined>;
type Scopes = ArrayLike<{ readonly description: string; readonly object: Record<string, unknown> }>;

const WANTED_INTERNALS = /^\[\[(Scopes|TargetFunction|BoundThis|BoundArgs|Target|Handler)]]$/;
/** V8 needs a limit, and counts it on the wall. The call is stopped at once, so this one is never met: a week. */
const CALL_LIMIT_MS = 7 * 86_400_000;
let inspectors = 0;

function neverCalled(): void {}

/** Reads and sets closures and private fields through this thread's inspector. It opens no port. */
export class StateInspector {
  readonly isProxy = types.isProxy;
  /** Its state cannot be read. */
  readonly isOpaque = types.isGeneratorObject;
  readonly #session = new Session();
  /** Values cross between this code and the inspector by being put here. */
  readonly #shared: { subject?: unknown; value?: unknown } = {};
  readonly #name = `ringkit$inspector${inspectors++}`;
  readonly #sharedId: string | undefined;
  /** What to evaluate in the function that is about to be stopped. */
  #expression = "";
  #isDebugging = false;

  constructor() {
    this.#session.connect();
    Reflect.defineProperty(globalThis, this.#name, { value: this.#shared, configurable: true });
    this.#sharedId = this.#post("Runtime.evaluate", { expression: this.#name }).result.objectId;
    this.#session.on("Debugger.paused", ({ params }) => this.#onPause(params.callFrames[0]));
  }

  look(subject: object): HiddenState {
    const { internalProperties = [], privateProperties = [] } = this.#post<Properties>("Runtime.getProperties", {
      objectId: this.#idOf(subject),
      ownProperties: true,
      nonIndexedPropertiesOnly: true,
    });
    const parts = [
      ...internalProperties.filter(({ name }) => WANTED_INTERNALS.test(name)),
      ...privateProperties.filter(({ value }) => value),
    ];
    this.#onShared(
      "function (...found) { this.value = found; }",
      parts.map(({ value }) => value as Runtime.CallArgument),
    );
    this.#post("Runtime.releaseObjectGroup", { objectGroup: this.#name });
    const fields = new Map<string, unknown>();
    // A class and its base may each have a private field of one name. Both are seen, and neither can be set.
    parts.forEach(({ name }, at) =>
      fields.set(fields.has(name) ? `${name}_${at}` : name, (this.#shared.value as unknown[])[at]),
    );
    const scopes = Array.from((fields.get("[[Scopes]]") ?? []) as Scopes);
    fields.delete("[[Scopes]]");
    const own = scopes.filter(({ description }) => !["Global", "Script"].includes(description));
    return { fields, scopes: own.map(({ object }) => object) };
  }

  /** As in a debugger's console, code that is evaluated in its mode may name any private field. */
  privateField(subject: object, name: string): Accessor {
    const evaluate = (expression: string, value?: unknown): unknown => {
      Object.assign(this.#shared, { subject, value });
      this.#post("Runtime.evaluate", { expression: `void (${expression})`, replMode: true, silent: true });
      return this.#shared.value;
    };
    const [field, value] = [`${this.#name}.subject.${name}`, `${this.#name}.value`];
    return { get: () => evaluate(`${value} = ${field}`), set: (next) => void evaluate(`${field} = ${value}`, next) };
  }

  /**
   * Accessors for variables that a function closes over. It is called, paused before its first step while they are
   * made in its scope, and then ended, so none of its code runs. A class or a generator does not pause, and gives none.
   */
  variables(subject: object, names: readonly string[]): Readonly<Record<string, Accessor | undefined>> {
    if (!this.#isDebugging) this.#startDebugging();
    const accessors = names.map((name) => `${name}: { get: () => ${name}, set(ringkit$) { ${name} = ringkit$; } }`);
    // V8 aborts the process if a function gets a breakpoint while another thread is inlining it. Any new breakpoint
    // then stops that thread's work and waits for it, so one in a function that nothing calls goes first.
    const breakpoints = [neverCalled, subject].map((each) =>
      this.#post<object>("Debugger.setBreakpointOnFunctionCall", { objectId: this.#idOf(each) }),
    );
    this.#post("Debugger.setSkipAllPauses", { skip: false });
    this.#shared.value = {};
    this.#expression = `void (${this.#name}.value = { ${accessors} })`;
    // Only an evaluation with a time limit stops the termination from going on to its callers. Its error is expected.
    const expression = `void ${this.#name}.subject([], [], [], [])`;
    this.#session.post("Runtime.evaluate", { expression, timeout: CALL_LIMIT_MS, objectGroup: this.#name }, () => {});
    this.#expression = "";
    // A `debugger` statement in the ring is passed over.
    this.#post("Debugger.setSkipAllPauses", { skip: true });
    for (const breakpoint of breakpoints) this.#post("Debugger.removeBreakpoint", breakpoint);
    return this.#shared.value as Record<string, Accessor>;
  }

  close(): void {
    if (this.#isDebugging) setFlagsFromString("--sparkplug");
    this.#session.disconnect();
    Reflect.deleteProperty(globalThis, this.#name);
  }

  #startDebugging(): void {
    // A function that is being optimised may keep the code of V8's baseline compiler, and run past its breakpoint.
    setFlagsFromString("--no-sparkplug");
    this.#post("Debugger.enable", {});
    this.#isDebugging = true;
  }

  #onPause({ callFrameId }: Debugger.CallFrame): void {
    if (this.#expression === "") return;
    this.#post("Debugger.evaluateOnCallFrame", { callFrameId, expression: this.#expression });
    this.#post("Debugger.resume", { terminateOnResume: true });
  }

  #idOf(subject: object): string | undefined {
    this.#shared.subject = subject;
    return this.#onShared("function () { return this.subject; }", []).objectId;
  }

  #onShared(functionDeclaration: string, values: readonly Runtime.CallArgument[]): Runtime.RemoteObject {
    return this.#post("Runtime.callFunctionOn", {
      objectId: this.#sharedId,
      objectGroup: this.#name,
      functionDeclaration,
      arguments: values.map(({ objectId, value, unserializableValue }) => ({ objectId, value, unserializableValue })),
    }).result;
  }

  /** A session in its own thread answers before `post` returns. */
  #post<Answer = { result: Runtime.RemoteObject }>(method: string, parameters: object): Answer {
    let answer: { error: Error | null; result: unknown } | undefined;
    this.#session.post(method, parameters, (error, result) => void (answer = { error, result }));
    if (answer?.error) throw answer.error;
    return answer?.result as Answer;
  }
}

/** What Node adds to the search for counters: the inspector, and the hang guard. */
export function nodeTools(code: string): CounterTools & { close(): void } {
  const inspector = new StateInspector();
  return { code, inspector, guard: finishes, close: () => inspector.close() };
}
