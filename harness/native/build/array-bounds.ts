// -fsanitize=bounds lets the address one past an array be taken, and does not follow it. This edits preprocessed source
// where such an address is certain to be used. The functions that it calls are in runtime/bounds.c. No edit moves code
// to another line.
import { onOneLine, partsOf, withCallsEdited, withDeclarations } from "./c-text.js";

const NAME = String.raw`[A-Za-z_]\w*(?:(?:\.|->)\w+)*`;
const GAP = String.raw`(?:[\s(]|#.*\n)*`;
const INDEXED = String.raw`(?<array>${NAME})\[(?<index>[^[\];{}\n"]+)\]`;
const ADDED = String.raw`(?<array>${NAME}) *\+ *(?<index>${NAME}(?: *% *\w+)?|\([^()\n;"]+\))`;
/** The rest of a statement that has set `pointer`, and those that follow, up to its use. No branch may come between. */
const THEN_USED = String.raw`(?=\s*;(?:(?!\b(?:if|else|while|for|switch|return|goto|break|continue|sizeof|\w*typeof\w*|decltype|\k<pointer>)\b|&&|\|\|)[^?{}])*?(?:return\s*)?(?:(?<=[;=(,]\s*|return\s*)\*\s*\k<pointer>\b|(?<![\w.>&])\k<pointer>(?:->|\[0\])))`;
const USED_ELEMENTS = [
  // T *slot = &data[i]; *slot = value;
  String.raw`(?<![\w.>])(?<pointer>\w+)\s*=\s*&\s*${INDEXED}${THEN_USED}`,
  String.raw`(?<![\w.>])(?<pointer>\w+)\s*=\s*${ADDED}${THEN_USED}`,
  // *(data + i)
  String.raw`(?:[;=({,]|\breturn)\s*\*\s*\(\s*${ADDED}\s*\)`,
  // T &slot = data[i];
  String.raw`[\w>]\s*&&?\s*\w+\s*=\s*${INDEXED}\s*;`,
  // data[i].store(value)
  String.raw`(?<![\w.>:])${INDEXED}\.\w+\s*\(`,
  // new (&data[i]) T, atomic_store(&data[i], value)
  String.raw`\b(?:new\s*\(|__(?:c11_)?atomic_\w+\s*\(|__atomic_\w+_ptr\s*=)${GAP}&\s*${INDEXED}(?:\s|#.*\n)*[,)]`,
].map((pattern) => new RegExp(pattern, "dg"));

const COPIES = /\b(?:__builtin_)?mem(cpy|move|set)\b/;
/** `&ring->data[…]` or `ring->data + …`, perhaps in brackets or cast. An element's own parts are left out. */
const IN_ARRAY = new RegExp(
  String.raw`^(?:\([\w\s:]+\*\s*\)|\(|\s)*(?:&[\s(]*(${NAME})\s*\[[^[\]]*\][\s)]*$|(${NAME}?)(?:\.data\(\))?\s*\+[^+])`,
);

const ARRAYS = "const volatile void *, unsigned long, const volatile void *, unsigned long";
const OF_C = `long ringkit_element(long, unsigned long, unsigned long);
  void *ringkit_memmove(void *, const void *, unsigned long, ${ARRAYS});
  void *ringkit_memset(void *, int, unsigned long, ${ARRAYS});`;
/** The size of what `ringkit_extent` gives is one more than that of the array, or 1 for what is no array. */
const OF_CPP = `extern "C" { ${OF_C} }
  namespace std { using ::ringkit_memmove; using ::ringkit_memset; }
  template <class T, unsigned long N> char (&ringkit_extent(T (*)[N]))[(N > 1) * N * sizeof(T) + 1];
  template <class T> char (&ringkit_extent(T *, char (*)[sizeof(((T *)0)->_M_elems)] = 0))[sizeof(T) + 1];
  char ringkit_extent(...);`;

/** Code for the bytes of an array. They are 0 or -1 for a pointer, or where the array may be a flexible one. */
function sizeOf(name: string, isCpp: boolean): string {
  if (isCpp) return `(sizeof ringkit_extent(&${name}) - 1)`;
  const isNoArray = `__builtin_types_compatible_p(__typeof__(${name}), __typeof__(((void)0, ${name})))`;
  const size = `__builtin_object_size(&${name}, 1)`;
  return `(${isNoArray} || ${size} <= sizeof ${name}[0] ? 0 : ${size})`;
}

function withElementsChecked(code: string, isCpp: boolean): string {
  const found = USED_ELEMENTS.flatMap((pattern) => [...code.matchAll(pattern)]).map(({ groups, indices }) => {
    const { array, index } = groups as Record<string, string>;
    const size = sizeOf(array, isCpp);
    const checked = `(${size} ? ringkit_element(${index}, ${size}, sizeof ${array}[0]) : (long)(${index}))`;
    return { checked, range: indices?.groups?.index as [number, number] };
  });
  let [edited, done] = ["", 0];
  for (const { checked, range } of found.sort((one, other) => one.range[0] - other.range[0])) {
    if (range[0] < done) continue;
    edited += code.slice(done, range[0]) + checked;
    done = range[1];
  }
  return edited + code.slice(done);
}

/** The address and the size of the array that an argument points into. */
function arrayAround(argument: string, isCpp: boolean): string | undefined {
  const [, indexed, added] = IN_ARRAY.exec(onOneLine(argument)) ?? [];
  const name = indexed ?? added;
  return name && `${sizeOf(name, isCpp)} ? &${name} : 0, ${sizeOf(name, isCpp)}`;
}

function withCopiesChecked(code: string, isCpp: boolean): string {
  return withCallsEdited(code, COPIES, (name, args) => {
    const isSet = name.endsWith("set");
    const arrays = [args[0], isSet ? "" : (args[1] ?? "")].map((argument) => arrayAround(argument, isCpp));
    if (args.length !== 3 || !arrays.some(Boolean)) return undefined;
    return `ringkit_mem${isSet ? "set" : "move"}(${[...args, ...arrays.map((array) => array ?? "0, 0")].join()})`;
  });
}

/** The result may not compile, since arrays are known by their look and not by their types. */
export function withArraysChecked(code: string, isCpp: boolean): string {
  const parts = partsOf(code).map((part, at) =>
    at % 2 === 0 ? withCopiesChecked(withElementsChecked(part, isCpp), isCpp) : part,
  );
  const edited = parts.join("");
  return edited === code ? code : withDeclarations(edited, isCpp ? OF_CPP : OF_C);
}
