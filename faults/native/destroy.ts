import type { NativeFault, SourceEdit } from "./fault.js";

const GROWING = { twin: "growing", stage: "properties" } as const;

/** Gives a ring a `ringkit_destroy`, in each language. */
function destroyedBy(c: string, cpp: string, rs: string): Pick<NativeFault, "c" | "cpp" | "rs"> {
  const appended = (text: string): SourceEdit[] => [[/$/, `\n${text}\n`]];
  return {
    c: appended(`void ringkit_destroy(Ring *ring) { ${c} }`),
    cpp: appended(`extern "C" void ringkit_destroy(Ring *ring) { ${cpp} }`),
    rs: appended(`#[no_mangle]\npub unsafe extern "C" fn ringkit_destroy(ring: Box<Ring>) { ${rs} }`),
  };
}

export const DESTROY_FAULTS: Readonly<Record<string, NativeFault>> = {
  "destroy-leaves-what-is-queued": {
    ...GROWING,
    clause: "destroy.releases",
    kind: "A destructor leaves what is queued",
    ...destroyedBy(
      "if (ring->count == 0) free(ring->data); free(ring);",
      "if (ring->count == 0) delete ring;",
      "if (*ring.1.get()).count > 0 { std::mem::forget(ring) }",
    ),
  },
  "destroy-frees-twice": {
    ...GROWING,
    clause: "memory.in-bounds",
    kind: "A destructor frees what is queued twice",
    ...destroyedBy(
      "if (ring->count > 0) free(ring->data); free(ring->data); free(ring);",
      "if (ring->count > 0) operator delete(ring->data.data()); delete ring;",
      "if (*ring.1.get()).count > 0 { drop(std::ptr::read(&(*ring.1.get()).data)) }",
    ),
  },
};
