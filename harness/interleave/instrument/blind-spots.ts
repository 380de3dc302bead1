import nodeCrypto from "node:crypto";
import { WatchedWasmMemory } from "./buffers.js";
import { running } from "./observer.js";
import type { Patches } from "./patch.js";
import { whileObserved } from "./time.js";

const CHANCE: readonly [owner: object, ownerName: string, functions: string[]][] = [
  [Math, "Math", ["random"]],
  [globalThis.crypto, "crypto", ["getRandomValues", "randomUUID"]],
  [nodeCrypto, "crypto", ["randomBytes", "randomFillSync", "randomInt", "randomUUID"]],
];

/** How the engine and Node refuse a proxy where they need a real view or buffer. */
const REFUSED_A_PROXY =
  /not a typed array|not an? (integer|int32 or BigInt64) typed array|incompatible receiver|must be an ArrayBuffer|argument must be a buffer|must be .*(Buffer|Uint8Array|TypedArray).*Received an instance of|could not be cloned/i;

/** Whether an error may be the instrumentation's doing, and not the ring's. */
export function isRefusedProxy(thrown: unknown): boolean {
  return thrown instanceof Error && REFUSED_A_PROXY.test(thrown.message);
}

function refuseWatchedImports(imports: unknown): void {
  const values = Object.values(imports ?? {}).flatMap((module) => Object.values(module ?? {}));
  if (values.some((value) => value instanceof WatchedWasmMemory)) {
    running.observer?.blind("hands its shared memory to WebAssembly, whose accesses cannot be seen");
  }
}

/** Notices when a ring's code goes where it cannot be followed. */
export function instrumentBlindSpots(patches: Patches): void {
  for (const [owner, ownerName, functions] of CHANCE) {
    for (const name of functions) {
      const reason = `calls ${ownerName}.${name}, so it does not repeat itself`;
      patches.wrap(
        owner,
        name,
        whileObserved((observer) => observer.blind(reason)),
      );
    }
  }
  patches.wrapClass(WebAssembly, "Instance", (args, make) => {
    refuseWatchedImports(args[1]);
    return make(args);
  });
  patches.wrap(WebAssembly, "instantiate", (original) => (module, imports) => {
    refuseWatchedImports(imports);
    return original(module, imports);
  });
}
