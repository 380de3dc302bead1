import type { Status } from "../../spec/results.js";
import { MARKS } from "../style.js";
import { escapeMarkup } from "../text.js";

/** Text that is HTML already. Anything else that goes into a template is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  return content === false || content === undefined ? "" : escapeMarkup(String(content));
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + sourceOf(contents[index])).join(""));
}

/** Text in which `backticks` mark code. */
export function withCode(text: string): Content {
  return text.split("`").map((part, index) => (index % 2 === 1 ? markup`<code>${part}</code>` : part));
}

/** A status as a mark and words, with colour only as an extra. */
export function statusMarkup(status: Status, words: string = status): Markup {
  return markup`<span class="${MARKS[status].colour}">${MARKS[status].mark}&nbsp;${words}</span>`;
}

/** A table whose first cells head their rows. On a narrow screen it scrolls sideways, and they stay in view. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[], kind = "words"): Markup {
  const columns = head.map((cell) => markup`<th scope="col">${cell}</th>`);
  const body = rows.map(
    ([first, ...rest]) =>
      markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll" tabindex="0"><table class="${kind}"><thead><tr>${columns}</tr></thead>
<tbody>${body}</tbody></table></div>\n`;
}

const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --dim: #59636e; --line: #d6dce2; --card: #f5f7f9;
  --green: #17702f; --red: #c0202b; --yellow: #8a5c00; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #0f1318; --ink: #e6ebf0; --dim: #9da7b2; --line: #333c46; --card: #1a2029;
    --green: #5ed47a; --red: #ff8b85; --yellow: #e5b84b; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1rem 1rem 3rem; max-width: 64rem; background: var(--paper); color: var(--ink);
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: .5rem 0 1rem; font-size: 1rem; font-weight: normal; color: var(--dim); }
h2 { margin: 2.5rem 0 .5rem; font-size: 1.3rem; }
h3 { margin: 1.5rem 0 .25rem; font-size: 1rem; }
p { margin: .5rem 0; }
a { color: inherit; }
summary { margin: .5rem 0; cursor: pointer; }
pre, code { font: .9em/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: .5rem 0; padding: .75rem; overflow-x: auto; border-radius: 6px; background: var(--card); }
pre.wrap { white-space: pre-wrap; }
.lead { padding: 1rem; border: 2px solid var(--line); border-radius: 10px; }
.lead h2 { margin: 0; font-size: 1.6rem; }
.scroll { margin: .5rem 0; overflow-x: auto; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
thead th { color: var(--dim); font-weight: normal; vertical-align: bottom; }
tr > :first-child { position: sticky; left: 0; padding-left: 0; background: var(--paper); font-weight: normal; }
.figures tr > :not(:first-child) { text-align: right; white-space: nowrap; }
.figures tbody th, .marks tbody th { min-width: 7rem; }
.marks small { display: block; line-height: 1.3; }
.marks tr > :not(:first-child) { text-align: center; }
.green { color: var(--green); } .red { color: var(--red); font-weight: 600; } .yellow { color: var(--yellow); }
.dim, small { color: var(--dim); }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)); gap: 1rem 2rem; }
figure { margin: 0; } figure svg { display: block; width: 100%; height: auto; }
figcaption { font-size: .9rem; }
`;

/** One page that needs no script and loads nothing. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.source;
}
