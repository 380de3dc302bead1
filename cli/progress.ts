import { plainText } from "../report/text.js";

/** One piece of work that is under way. */
export interface ProgressLine {
  update(text: string): void;
  end(result: string): void;
}

export interface Progress {
  begin(label: string): ProgressLine;
  /** Lets `write` print whole lines, which no progress is drawn over. */
  aside(write: () => void): void;
}

export type ProgressStream = Pick<NodeJS.WriteStream, "write"> & Partial<Pick<NodeJS.WriteStream, "isTTY" | "columns">>;

export const SILENT: Progress = { begin: () => ({ update: () => {}, end: () => {} }), aside: (write) => write() };

/** Often enough that a CI service does not take a long run for a dead one. */
const LOG_EVERY_MS = 30_000;
const ERASE_LINE = "\r\x1b[2K";

/** A line for each piece of work as it ends, and now and then while it runs. */
function logged(stream: ProgressStream): Progress {
  return {
    aside: (write) => write(),
    begin(label) {
      const started = performance.now();
      let lastLogged = started;
      const log = (text: string): void => {
        lastLogged = performance.now();
        stream.write(`${plainText(`${label}: ${text}`)} (${((lastLogged - started) / 1000).toFixed(1)} s)\n`);
      };
      return { update: (text) => void (performance.now() - lastLogged >= LOG_EVERY_MS && log(text)), end: log };
    },
  };
}

/** One line that is drawn over, and is gone when nothing runs. */
function live(stream: ProgressStream): Progress {
  const running = new Map<object, string>();
  let ended = 0;
  const draw = (): void => {
    const [oldest] = running.values();
    const others = running.size > 1 ? `, ${running.size - 1} more running` : "";
    const text = oldest === undefined ? "" : plainText(`[${ended} done${others}] ${oldest}`);
    stream.write(ERASE_LINE + text.slice(0, (stream.columns || 80) - 1));
  };
  return {
    aside(write) {
      stream.write(ERASE_LINE);
      write();
      draw();
    },
    begin(label) {
      const show = (text: string): void => {
        running.set(line, text);
        draw();
      };
      const line: ProgressLine = {
        update: (text) => show(`${label}: ${text}`),
        end() {
          running.delete(line);
          ended++;
          draw();
        },
      };
      show(label);
      return line;
    },
  };
}

/** Progress for standard error: a live line on a terminal, plain lines anywhere else. */
export function progressOn(stream: ProgressStream, env: NodeJS.ProcessEnv): Progress {
  return stream.isTTY && !env.CI && env.TERM !== "dumb" ? live(stream) : logged(stream);
}
