import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../../spec/errors.js";
import { type Executable, findPackagedChromium, preparePackagedChromium } from "./packaged.js";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge"];

/** On macOS and Windows an installer does not put the browser on PATH. */
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

const HOW_TO_GET_ONE =
  "Install Chromium, Chrome or Edge and put it on PATH, or set RINGKIT_BROWSER to its executable. " +
  "On Linux x64 this needs no system install: npm install --save-dev @sparticuz/chromium@143";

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

/** The browser in `RINGKIT_BROWSER`, or else an installed one, or else that of the package @sparticuz/chromium. */
export async function findBrowser(): Promise<Executable> {
  const given = process.env.RINGKIT_BROWSER;
  const path = given ? chosenBrowser(given) : (findOnPath(COMMANDS) ?? USUAL_PLACES.find(isProgram));
  if (path) return { path, environment: {} };
  const packageFolder = findPackagedChromium();
  if (!packageFolder) throw new InputError(`No browser was found. ${HOW_TO_GET_ONE}`);
  return preparePackagedChromium(packageFolder);
}
