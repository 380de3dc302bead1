// As much of Node's modules as the stress stage uses, for a browser.

type Listener = (value: unknown) => void;

export const process = { stdout: {}, stderr: {}, on() {} };
Object.assign(globalThis, { process });

export class Worker extends globalThis.Worker {
  constructor(url: string | URL) {
    super(url, { type: "module" });
  }

  on(type: string, listener: Listener): this {
    this.addEventListener(type, (event) =>
      listener(event instanceof MessageEvent ? event.data : new Error((event as ErrorEvent).message)),
    );
    return this;
  }
}

export const parentPort = {
  on: (type: "message", listener: Listener) => addEventListener(type, ({ data }) => listener(data)),
  postMessage: (message: unknown) => postMessage(message),
};

export class Script {
  readonly runInThisContext: unknown;

  constructor(code: string) {
    this.runInThisContext = new Function(`return ${code}`);
  }
}

export const types = {
  isMap: (value: unknown) => value instanceof Map,
  isSet: (value: unknown) => value instanceof Set,
  isArrayBuffer: (value: unknown) => value instanceof ArrayBuffer,
  isSharedArrayBuffer: (value: unknown) => value instanceof SharedArrayBuffer,
};

export const availableParallelism = () => navigator.hardwareConcurrency;
export const basename = (path: string) => path.split(/[\\/]/).at(-1);
export const relative = (_from: string, path: string) => path;

function missing(): never {
  throw new Error("A browser has no such call.");
}
export const createRequire = () => missing;
export {
  missing as readdirSync,
  missing as readFileSync,
  missing as readlinkSync,
  missing as Session,
  missing as runInNewContext,
  missing as setFlagsFromString,
};
