import { InputError } from "../spec/errors.js";
import { showValue } from "../spec/phrases.js";
import { isRecord } from "./load/fields.js";
import { readTextFile } from "./text-file.js";

/** `npm run` puts its banner in front of a command's output, and so in front of a report saved with `>`. */
const NPM_BANNER = /^(\s*> .*\r?\n)+/;

function isCutOff(text: string): boolean {
  const outsideStrings = text.replace(/"(?:[^"\\]|\\.?)*(?:"|$)/g, "");
  return outsideStrings.replace(/[^{[]/g, "").length > outsideStrings.replace(/[^}\]]/g, "").length;
}

function parse(text: string, path: string): unknown {
  if (text === "") throw new InputError(`${path} is empty. Write the report again.`);
  if (!text.startsWith("{"))
    throw new InputError(`${path} is not a ringkit report: it is not JSON. Reports are written by --json.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (isCutOff(text)) throw new InputError(`${path} is cut off: it ends before the report does. Write it again.`);
    throw new InputError(`${path} is damaged: ${(error as Error).message.replace(/\s+/g, " ")}.`);
  }
}

/** Reads a report that `--json` wrote, as far as its `version`, which is from 1 to `newestVersion`. */
export function readStoredJson(path: string, newestVersion: number): Record<string, unknown> {
  const stored = parse(readTextFile(path).replace(NPM_BANNER, "").trim(), path);
  const version = isRecord(stored) ? stored.version : undefined;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    throw new InputError(`${path} is not a ringkit report: its "version" is ${showValue(version)}.`);
  }
  if (version > newestVersion) {
    throw new InputError(
      `${path} is a newer report: it has version ${version}, and this ringkit reads up to ${newestVersion}. Upgrade ringkit.`,
    );
  }
  return stored as Record<string, unknown>;
}
