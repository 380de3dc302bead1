import { colourStyle, PLAIN, type Style } from "../report/style.js";
import { type Progress, type ProgressStream, progressOn } from "./progress.js";

/** All that a command sees of the process around it, so that tests can run one in their own thread. */
export interface Terminal {
  readonly stdout: ProgressStream;
  readonly stderr: ProgressStream;
  readonly env: NodeJS.ProcessEnv;
  /** Aborted by Ctrl-C. A command then stops its work, and still reports what it found. */
  readonly signal: AbortSignal;
  readonly progress: Progress;
  /** How to colour standard output. */
  readonly style: Style;
  /** What the process is to exit with. */
  exitCode: number;
}

function wantsColour(stream: ProgressStream, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return !["0", "false"].includes(env.FORCE_COLOR);
  return stream.isTTY === true && env.TERM !== "dumb";
}

export function openTerminal({
  stdout,
  stderr,
  env,
  signal,
}: Pick<Terminal, "stdout" | "stderr" | "env" | "signal">): Terminal {
  const style = wantsColour(stdout, env) ? colourStyle : PLAIN;
  return { stdout, stderr, env, signal, style, progress: progressOn(stderr, env), exitCode: 0 };
}
