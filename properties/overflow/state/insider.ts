import { type Runtime, Session } from "node:inspector";

/** One of the scopes that a function closes over, as V8 hands it out: a copy of its variables. */
export interface Scope {
  readonly description: string;
  readonly object: Readonly<Record<string, unknown>>;
}

/** What only a debugger sees of an object. */
export interface Insides {
  /** Private fields, and what a bound function or a proxy stands for. */
  readonly fields: ReadonlyMap<string, unknown>;
  /** Innermost first, without the global ones. */
  readonly scopes: readonly Scope[];
}

interface Inspected {
  readonly name: string;
  readonly value?: Runtime.RemoteObject;
}

const WANTED_INTERNALS = [
  "[[Scopes]]",
  "[[TargetFunction]]",
  "[[BoundThis]]",
  "[[BoundArgs]]",
  "[[Target]]",
  "[[Handler]]",
];
const DESK = "ringkit.insider";

/** Reads closures and private fields through this thread's inspector. It opens no port, and changes nothing. */
export class Insider {
  readonly #session = new Session();
  /** Values cross between this code and the inspector by being put here. */
  readonly #desk: { subject?: object; found: unknown[] } = { found: [] };
  readonly #deskId: string | undefined;

  constructor() {
    this.#session.connect();
    Reflect.set(globalThis, DESK, this.#desk);
    this.#deskId = this.#post("Runtime.evaluate", { expression: `globalThis["${DESK}"]` }).result.objectId;
    Reflect.deleteProperty(globalThis, DESK);
  }

  look(subject: object): Insides {
    this.#desk.subject = subject;
    const { objectId } = this.#onDesk("function () { return this.subject; }", []);
    const { internalProperties = [], privateProperties = [] } = this.#post<Record<string, Inspected[] | undefined>>(
      "Runtime.getProperties",
      { objectId, ownProperties: true, nonIndexedPropertiesOnly: true },
    );
    const parts = [
      ...internalProperties.filter(({ name }) => WANTED_INTERNALS.includes(name)),
      ...privateProperties.filter(({ value }) => value),
    ];
    this.#onDesk(
      "function (...found) { this.found = found; }",
      parts.map(({ value }) => value as Runtime.CallArgument),
    );
    this.#post("Runtime.releaseObjectGroup", { objectGroup: DESK });
    const fields = new Map(parts.map(({ name }, index) => [name, this.#desk.found[index]]));
    const scopes = Array.from((fields.get("[[Scopes]]") ?? []) as ArrayLike<Scope>);
    fields.delete("[[Scopes]]");
    return { fields, scopes: scopes.filter(({ description }) => !["Global", "Script"].includes(description)) };
  }

  close(): void {
    this.#session.disconnect();
  }

  #onDesk(functionDeclaration: string, values: readonly Runtime.CallArgument[]): Runtime.RemoteObject {
    const parameters = {
      objectId: this.#deskId,
      objectGroup: DESK,
      functionDeclaration,
      arguments: values.map(({ objectId, value, unserializableValue }) => ({ objectId, value, unserializableValue })),
    };
    return this.#post("Runtime.callFunctionOn", parameters).result;
  }

  /** A session in its own thread answers before `post` returns. */
  #post<Answer = { result: Runtime.RemoteObject }>(method: string, parameters: object): Answer {
    let answer: { error: Error | null; result: unknown } | undefined;
    this.#session.post(method, parameters, (error, result) => void (answer = { error, result }));
    if (answer?.error) throw answer.error;
    return answer?.result as Answer;
  }
}
