import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../../spec/errors.js";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge"];

/** On macOS and Windows an installer does not put the browser on PATH. */
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

export const NO_BROWSER =
  "No browser was found. Install Chromium, Chrome or Edge (on Debian: apt-get install chromium) and put it on PATH, " +
  "or set RINGKIT_BROWSER to its executable.";

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of the first of these commands that is on PATH. */
export function findOnPath(commands: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return commands
    .flatMap((command) => folders.map((folder) => join(folder, command)))
    .flatMap((path) => [path, `${path}.exe`])
    .find(isProgram);
}

function chosenBrowser(given: string): string {
  const path = isProgram(given) ? resolve(given) : findOnPath([given]);
  if (path) return path;
  throw new InputError(
    `RINGKIT_BROWSER must name a browser's executable, got ${JSON.stringify(given)}, which is no program. ` +
      "Correct it, or unset it to let ringkit look for one.",
  );
}

/** The executable of the browser in `RINGKIT_BROWSER`, or else of an installed one. */
export function findBrowser(): string | undefined {
  const given = process.env.RINGKIT_BROWSER;
  return given ? chosenBrowser(given) : (findOnPath(COMMANDS) ?? USUAL_PLACES.find(isProgram));
}
