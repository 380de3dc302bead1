/** Control characters, and those that reorder text or cannot stand in XML. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

function spelled(character: string): string {
  return (
    { "\n": "\\n", "\r": "\\r", "\t": " " }[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`
  );
}

/** A user's text as one line that no terminal or CI log takes for a command. */
export function plainText(text: string): string {
  return text
    .replace(UNPRINTABLE, spelled)
    .replace(/^(\s*:):/, "$1 :")
    .replaceAll("##[", "## [");
}

/** The same, for text whose line breaks are meant. */
export function plainLines(text: string): string {
  return text.split(/\r?\n/).map(plainText).join("\n");
}

/** Text for XML or HTML, in an element or an attribute. */
export function escapeMarkup(text: string): string {
  return text
    .replace(UNPRINTABLE, (character) => (character === "\n" ? character : spelled(character)))
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A path as one word of a shell command. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word)
    ? word
    : /["$`!\\]/.test(word)
      ? `'${word.replaceAll("'", "'\\''")}'`
      : `"${word}"`;
}
