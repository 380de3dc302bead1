import { C_TYPES, RUST_TYPES } from "../../harness/native/languages.js";
import type { NativeHints, NativePart } from "./declarations.js";

const TASKS: Readonly<Record<NativePart | "traits", string>> = {
  traits: '"threads" (none, spsc, mpsc or mpmc), and "element" if it is another',
  create: "make a ring that holds `capacity` elements, and return its address",
  destroy: "free the ring, or delete this function",
  put: "add `value`, and return whether there was room",
  take: "move the oldest element to `value`, and return whether there was one",
};
const MORE = [
  "// A ring that copies in bulk has these two, beside push and pop or in their place. Each returns how many it moved.",
  "// ringkit_holds(capacity) gives the real capacity, where the ring rounds it or keeps a slot empty.",
];

function marks(part: NativePart, { declarations }: NativeHints, indent: string): string {
  const hints = declarations[part].map((text) => `${indent}// Perhaps with: ${text}`);
  return [`${indent}// FILL IN: ${TASKS[part]}`, ...hints].join("\n");
}

function traitsOf({ element }: NativeHints): string {
  return `{"threads": "FILL IN", "element": "${element}"}`;
}

/** @param sources What to include, as the adapter finds it. */
export function renderC(sources: readonly string[], hints: NativeHints, isCpp: boolean): string {
  const type = C_TYPES[hints.element];
  const external = isCpp ? 'extern "C" ' : "";
  return `#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

${sources.map((source) => (source.includes('"') ? `#include <${source}>` : `#include "${source}"`)).join("\n")}

${external}const char *ringkit_traits(void) {
  // FILL IN: ${TASKS.traits}
  return ${JSON.stringify(traitsOf(hints))};
}

${external}void *ringkit_create(size_t capacity) {
${marks("create", hints, "  ")}
  return NULL;
}

${external}void ringkit_destroy(void *ring) {
${marks("destroy", hints, "  ")}
}

${external}bool ringkit_push(void *ring, ${type} value) {
${marks("put", hints, "  ")}
  return false;
}

${external}bool ringkit_pop(void *ring, ${type} *value) {
${marks("take", hints, "  ")}
  return false;
}

${MORE[0]}
//   ${external}size_t ringkit_write(void *ring, const ${type} *source, size_t count)
//   ${external}size_t ringkit_read(void *ring, ${type} *target, size_t count)
${MORE[1]}
`;
}

export function renderRust(source: string, hints: NativeHints): string {
  const type = RUST_TYPES[hints.element];
  const external = '#[no_mangle]\npub unsafe extern "C" fn';
  return `#[path = ${JSON.stringify(source)}]
mod ring;

// FILL IN: the ring's type, or a pair of its producer and its consumer
type Ring = ();

${external} ringkit_traits() -> *const u8 {
    // FILL IN: ${TASKS.traits}
    concat!(r#"${traitsOf(hints)}"#, "\\0").as_ptr()
}

${external} ringkit_create(capacity: usize) -> *mut Ring {
${marks("create", hints, "    ")}
    // Box::into_raw(Box::new(…)) gives an address.
    std::ptr::null_mut()
}

${external} ringkit_destroy(ring: *mut Ring) {
    drop(Box::from_raw(ring));
}

${external} ringkit_push(ring: *mut Ring, value: ${type}) -> bool {
${marks("put", hints, "    ")}
    false
}

${external} ringkit_pop(ring: *mut Ring, value: *mut ${type}) -> bool {
${marks("take", hints, "    ")}
    false
}

${MORE[0]}
//   fn ringkit_write(ring: *mut Ring, source: *const ${type}, count: usize) -> usize
//   fn ringkit_read(ring: *mut Ring, target: *mut ${type}, count: usize) -> usize
${MORE[1]}
`;
}
