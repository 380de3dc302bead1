import { grouped } from "../spec/phrases.js";
import type { CallTrace, QueuePicture, ScheduleTrace, SourceLocation, Trace } from "../spec/results.js";
import { PLAIN, type Style } from "./style.js";
import { padded, renderTable, widthOf } from "./table.js";
import { plainText } from "./text.js";

const MOST_SLOTS_DRAWN = 12;

/** `[ 1 | 2 | · | · ]  2 of 4, oldest first` */
function drawQueue({ capacity, size, oldest }: QueuePicture): string {
  const cells = [...oldest.map(plainText), ...(oldest.length < size ? ["…"] : [])];
  const free = Math.max(0, capacity - size);
  const drawnFree = Math.min(free, Math.max(1, MOST_SLOTS_DRAWN - cells.length));
  cells.push(...new Array<string>(drawnFree).fill("·"), ...(drawnFree < free ? ["…"] : []));
  return `[ ${cells.join(" | ")} ]  ${grouped(size)} of ${grouped(capacity)}${size > 1 ? ", oldest first" : ""}`;
}

function renderCalls({ calls, queue }: CallTrace, style: Style): string[] {
  const rows = calls.map(({ call, actual, expected }) => {
    const gave = actual === undefined ? "" : `→ ${plainText(actual)}`;
    if (expected === undefined) return [plainText(call), style("dim", gave)];
    return [
      style("bold", plainText(call)),
      `${style("red", gave)}${gave && ", "}expected ${style("green", plainText(expected))}`,
    ];
  });
  const picture = queue ? ["", `${style("dim", "queued before the wrong call:")}  ${drawQueue(queue)}`] : [];
  return [...renderTable(rows), ...picture];
}

/** Names a file by its last part, unless two in the trace share it. */
function shortNames(locations: readonly SourceLocation[]): (location: SourceLocation) => string {
  const files = [...new Set(locations.map(({ file }) => file))];
  const tail = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
  return ({ file, line }) =>
    plainText(`${files.filter((other) => tail(other) === tail(file)).length > 1 ? file : tail(file)}:${line}`);
}

function renderSchedule({ threads, rows }: ScheduleTrace, style: Style): string[] {
  const name = shortNames(rows.flatMap(({ location }) => location ?? []));
  const texts = rows.map(({ depth, text }) => "  ".repeat(depth) + plainText(text));
  const textWidths = threads.map((_, thread) =>
    Math.max(0, ...rows.map((row, index) => (row.thread === thread && row.location ? widthOf(texts[index]) : 0))),
  );
  const lines = rows.map(({ thread, depth, location }, index) => {
    const text = depth === 0 ? style("bold", texts[index]) : texts[index];
    const cell = location ? `${padded(text, textWidths[thread])}  ${style("dim", name(location))}` : text;
    return threads.map((_, column) => (column === thread ? cell : ""));
  });
  return renderTable([threads.map((thread) => style("dim", plainText(thread))), ...lines], 3);
}

/** A failing run as lines of text: its set-up, then its calls, or a column for each thread. */
export function renderTrace(trace: Trace, style: Style = PLAIN): string[] {
  return [
    plainText(trace.setup),
    "",
    ...(trace.kind === "calls" ? renderCalls(trace, style) : renderSchedule(trace, style)),
  ];
}
