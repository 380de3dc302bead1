import { fstatSync, writeFileSync } from "node:fs";
import type { ProgressStream } from "./progress.js";

/**
 * Standard output or standard error, which tells of text that it could not write.
 *
 * @param onLoss Gets the error's code. A reader that stops early, such as `head`, has lost nothing that it wanted.
 */
export function standardStream(
  stream: NodeJS.WriteStream & { readonly fd: number },
  onLoss: (code: string) => void,
): ProgressStream {
  const notice = (error: unknown): void => {
    const { code = "unknown error" } = error as NodeJS.ErrnoException;
    if (code !== "EPIPE") onLoss(code);
  };
  stream.on("error", notice);
  if (!fstatSync(stream.fd).isFile()) return stream;
  // Node's own stream takes a short write to a file for a whole one, as when the disk fills in the middle.
  return {
    write(text: string | Uint8Array) {
      try {
        writeFileSync(stream.fd, text);
      } catch (error) {
        notice(error);
      }
      return true;
    },
  };
}
