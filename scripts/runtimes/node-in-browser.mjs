// As much of Node's modules as the stress stage uses, for a browser.

export const process = { stdout: {}, stderr: {}, on() {} };
globalThis.process = process;

export class Worker extends globalThis.Worker {
  constructor(url) {
    super(url, { type: "module" });
  }

  on(type, listener) {
    this.addEventListener(type, (event) => listener(type === "message" ? event.data : new Error(event.message)));
    return this;
  }
}

export const parentPort = {
  on: (type, listener) => addEventListener(type, ({ data }) => listener(data)),
  postMessage: (message) => postMessage(message),
};

export class Script {
  constructor(code) {
    this.runInThisContext = new Function(`return ${code}`);
  }
}

export const types = {
  isMap: (value) => value instanceof Map,
  isSet: (value) => value instanceof Set,
  isArrayBuffer: (value) => value instanceof ArrayBuffer,
  isSharedArrayBuffer: (value) => value instanceof SharedArrayBuffer,
};

export const availableParallelism = () => navigator.hardwareConcurrency;
export const basename = (path) => path.split(/[\\/]/).at(-1);
export const relative = (_, path) => path;

function missing() {
  throw new Error("A browser has no such call.");
}
export const createRequire = () => missing;
export { missing as runInNewContext, missing as setFlagsFromString };
