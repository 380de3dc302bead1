import {
  accessSync,
  appendFileSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../spec/errors.js";

function unwritable(path: string, error: unknown): InputError {
  return new InputError(`${path} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
}

/** Makes the folder for an output file, and refuses a path that cannot be written: before the run, not after it. */
export function prepareOutput(path: string): void {
  if (existsSync(path) && statSync(path).isDirectory())
    throw new InputError(`${path} is a folder. Give the path of a file.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
}

/** Adds text to a file that others write too. */
export function append(path: string, text: string): void {
  try {
    appendFileSync(path, text);
  } catch (error) {
    throw unwritable(path, error);
  }
}

/** Makes a file that is not there yet, whole or not at all. */
export function createWhole(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") rmSync(path, { force: true });
    throw unwritable(path, error);
  }
}

/** Writes a file whole or not at all: an earlier one stays as it was until the new one is complete. */
export function writeWhole(path: string, text: string): void {
  prepareOutput(path);
  // A device or a pipe cannot be replaced, only written to.
  if (existsSync(path) && !statSync(path).isFile()) return append(path, text);
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw unwritable(path, error);
  }
}
