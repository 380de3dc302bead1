import { createRequire } from "node:module";
import { InputError } from "../../spec/errors.js";
import type { NativeBuild } from "../../spec/stage.js";
import { MAILBOX_BYTES, Mailbox } from "./mailbox.js";

/** The part of koffi that is used. It is an optional dependency, so its own types may be missing. */
interface Koffi {
  // oxlint-disable-next-line typescript/no-explicit-any -- each function's type is given in `RuntimeBindings`
  load(path: string): { func(declaration: string): (...args: any[]) => any };
  view(address: bigint, bytes: number): ArrayBuffer;
}

type StartCall<Result> = (
  ring: number,
  side: number,
  called: number,
  data: ArrayBufferView | null,
  count: number,
) => Result;

/** The functions of runtime/, as one thread calls them. Addresses are numbers. */
export interface RuntimeBindings {
  readonly mailbox: Mailbox;
  load(path: string, mayHoldForeignMemory: boolean): number;
  loadError(): string;
  headerBytes(library: number, options: number, sides: number): number;
  layOut(
    library: number,
    options: number,
    sides: number,
    buffer: Uint8Array,
    bytes: number,
    elementBytes: number,
    poolBytes: number,
  ): number;
  bounds(ring: number, bounds: Float64Array): void;
  partAt(ring: number, offset: number, ordinal: Float64Array): number;
  release(ring: number): void;
  findLeaks(ring: number): number;
  takeUnseen(): string | null;
  readonly call: StartCall<number>;
  readonly begin: StartCall<void>;
  resume(contents: Uint8Array): number;
  agrees(contents: Uint8Array): boolean;
  state(): number;
  bytesAt(address: number, count: number): Uint8Array;
}

const loaded = new Map<string, RuntimeBindings>();

/** Where koffi is. It is found once, here, since a worker that is itself a bundle could not look for it. */
export function findKoffi(): string {
  try {
    return createRequire(import.meta.url).resolve("koffi");
  } catch {
    throw new InputError("A native ring is loaded by the optional package koffi. Run: npm install --save-dev koffi");
  }
}

function bind({ koffi: module, runtime: path }: NativeBuild): RuntimeBindings {
  const koffi = createRequire(module)(module) as Koffi;
  const runtime = koffi.load(path);
  return {
    mailbox: new Mailbox(koffi.view(runtime.func("void *ringkit_mailbox()")(), MAILBOX_BYTES)),
    load: runtime.func("double ringkit_load(const char *, bool)"),
    loadError: runtime.func("const char *ringkit_load_error()"),
    headerBytes: runtime.func("double ringkit_header_bytes(double, uint, uint)"),
    layOut: runtime.func("double ringkit_lay_out(double, uint, uint, void *, double, uint, uint)"),
    bounds: runtime.func("void ringkit_bounds(double, void *)"),
    partAt: runtime.func("double ringkit_part_at(double, double, void *)"),
    release: runtime.func("void ringkit_release(double)"),
    findLeaks: runtime.func("double ringkit_find_leaks(double)"),
    takeUnseen: runtime.func("const char *ringkit_take_unseen()"),
    call: runtime.func("int ringkit_call(double, uint, uint, void *, double)"),
    begin: runtime.func("void ringkit_begin(double, uint, uint, void *, double)"),
    resume: runtime.func("int ringkit_resume(void *)"),
    agrees: runtime.func("bool ringkit_agrees(void *)"),
    state: runtime.func("double ringkit_state()"),
    bytesAt: (address, count) => new Uint8Array(koffi.view(BigInt(address), count)),
  };
}

/** Loads a compiled runtime into this thread, once. */
export function runtimeBindings(build: NativeBuild): RuntimeBindings {
  if (!loaded.has(build.runtime)) loaded.set(build.runtime, bind(build));
  return loaded.get(build.runtime) as RuntimeBindings;
}
