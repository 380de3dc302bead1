// Edits preprocessed source, to hold against their arrays the accesses that -fsanitize=bounds lets through. The
// functions that it calls are in runtime/bounds.c. No edit moves code to another line.
import { isStandardLibrary } from "../source-lines.js";
import { LINE_MARKER, onOneLine, withCallsEdited, withDeclarations } from "./c-text.js";

/** Where `std::array` indexes its member, in libstdc++ before and since version 13. */
const ARRAY_INDEX = /(?<=_S_ref\(_M_elems, |\b_M_elems\[)__n(?=[)\]])/g;
const INDEX_OUTSIDE = 'extern "C" unsigned long ringkit_index_outside(unsigned long, unsigned long);';

const COPIES = /\b(?:__builtin_)?mem(cpy|move|set)\b/;
/** `&ring->data[…]` or `ring->data + …`, perhaps in brackets or cast. An element's own parts are left out. */
const IN_ARRAY =
  /^(?:\([\w\s:]+\*\s*\)|\(|\s)*(?:&[\s(]*([a-z_]\w*(?:(?:\.|->)\w+)*)\s*\[[^[\]]*\][\s)]*$|([a-z_]\w*(?:(?:\.|->)\w+)*?)(?:\.data\(\))?\s*\+[^+])/i;
const ARRAYS = "const volatile void *, unsigned long, const volatile void *, unsigned long";
const COPIERS = `void *ringkit_memmove(void *, const void *, unsigned long, ${ARRAYS});
  void *ringkit_memset(void *, int, unsigned long, ${ARRAYS});`;
/** The size of what `ringkit_extent` gives is one more than that of the array, or 1 for what is no array. */
const CPP_COPIERS = `extern "C" { ${COPIERS} }
  namespace std { using ::ringkit_memmove; using ::ringkit_memset; }
  template <class T, unsigned long N> char (&ringkit_extent(T (*)[N]))[(N > 1) * N * sizeof(T) + 1];
  template <class T> char (&ringkit_extent(T *, char (*)[sizeof(((T *)0)->_M_elems)] = 0))[sizeof(T) + 1];
  char ringkit_extent(...);`;

function outsideStandardLibrary(code: string): string {
  const parts = code.split(LINE_MARKER);
  return parts.filter((_, index) => index % 3 === 0 && !isStandardLibrary(parts[index - 1] ?? "")).join("");
}

/** Whether the code may find the end of a `std::array` by `&array[size]`, which works though it is undefined. */
function takesAddressInArray(code: string): boolean {
  const own = outsideStandardLibrary(code);
  const addressed = new Set(
    [...own.matchAll(/(?:[(,=?:+-]|return)\s*&[\s(]*[\w.>-]*?(\w+)\s*\[/g)].map(([, name]) => name),
  );
  const aliases = [
    ...own.matchAll(/using\s+(\w+)\s*=\s*(?:std::)?array\b|typedef\s+(?:std::)?array\b[^;]*?(\w+)\s*;/g),
  ];
  const types = ["array\\s*<[^;]*>", ...aliases.map(([, used, defined]) => `${used ?? defined}\\b`)].join("|");
  return [...addressed].some((name) => new RegExp(`\\b(${types})[\\s&]*\\b${name}\\b`).test(own));
}

/** `std::array` gives a reference to its element, and to `-fsanitize=bounds` that only takes an address. */
export function withArraysChecked(code: string): string {
  if (code.search(ARRAY_INDEX) < 0) return code;
  const within = takesAddressInArray(code) ? "<=" : "<";
  return withDeclarations(
    code.replace(ARRAY_INDEX, `(__n ${within} _Nm ? __n : ringkit_index_outside(__n, _Nm))`),
    INDEX_OUTSIDE,
  );
}

/** The address and the size of the array that an argument points into. The size is 0 or -1 where it is not known. */
function arrayAround(argument: string, isCpp: boolean): string | undefined {
  const [, indexed, added] = IN_ARRAY.exec(onOneLine(argument)) ?? [];
  const name = indexed ?? added;
  if (!name) return undefined;
  const size = isCpp
    ? `(sizeof ringkit_extent(&${name}) - 1)`
    : `(__builtin_types_compatible_p(__typeof__(${name}), __typeof__(((void)0, ${name}))) ? 0 : __builtin_object_size(&${name}, 1))`;
  return `${size} ? &${name} : 0, ${size}`;
}

/** Tells the runtime which array a copy is meant for. The result may not compile: names are taken by their look. */
export function withCopiesChecked(code: string, isCpp: boolean): string {
  const edited = withCallsEdited(code, COPIES, (name, args) => {
    const arrays = args.slice(0, 2).map((argument) => arrayAround(argument, isCpp));
    if (name.endsWith("set")) arrays[1] = undefined;
    if (args.length !== 3 || !arrays.some(Boolean)) return undefined;
    return `ringkit_mem${name.endsWith("set") ? "set" : "move"}(${[...args, ...arrays.map((array) => array ?? "0, 0")].join()})`;
  });
  return edited === code ? code : withDeclarations(edited, isCpp ? CPP_COPIERS : COPIERS);
}
