import { partsOf, withDeclarations } from "./c-text.js";

/** Where `std::array` indexes its member, in libstdc++ before and since version 13. */
const ARRAY_INDEX = /(?<=_S_ref\(_M_elems, |\b_M_elems\[)__n(?=[)\]])/g;
/** It is in runtime/bounds.c. */
const INDEX_OUTSIDE = 'extern "C" unsigned long ringkit_index_outside(unsigned long, unsigned long);';

/** Whether the code may find the end of a `std::array` by `&array[size]`, which works though it is undefined. */
function takesAddressInArray(code: string): boolean {
  const own = partsOf(code)
    .filter((_, at) => at % 2 === 0)
    .join("");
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
export function withStdArraysChecked(code: string): string {
  if (code.search(ARRAY_INDEX) < 0) return code;
  const within = takesAddressInArray(code) ? "<=" : "<";
  return withDeclarations(
    code.replace(ARRAY_INDEX, `(__n ${within} _Nm ? __n : ringkit_index_outside(__n, _Nm))`),
    INDEX_OUTSIDE,
  );
}
