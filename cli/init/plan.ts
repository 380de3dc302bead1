import type { Role } from "../../spec/call-spec.js";
import { isCallName } from "../../spec/calls.js";
import { ROLES } from "../../spec/offered.js";

/** A trait of an adapter, or a call of one of its sides, as source text. */
export interface AdapterEntry {
  readonly name: string;
  /** None where the user has to write it. */
  readonly code?: string;
  /** What was guessed here, for the user to confirm. */
  readonly guess?: string;
  /** What the user has to supply. The adapter does not load until then. */
  readonly missing?: string;
}

/** How a ring is made, as the expressions that its adapter will hold. */
export interface Construction extends Readonly<Record<Role, string>> {
  /** An expression of `capacity`, `channels` and `consumers`. The sides' objects are expressions of its `handle`. */
  readonly create: string;
  /** The handle crosses threads. */
  readonly isShared: boolean;
  /** What was guessed in it, for the user to confirm. */
  readonly guess?: string;
}

/** One set-up of a ring, ready to be written out. */
export interface SetupPlan extends Readonly<Record<Role, readonly AdapterEntry[]>> {
  readonly traits: readonly AdapterEntry[];
  /** None if no ring could be made. */
  readonly construction?: Construction;
}

/** How an adapter gets one of the module's exports. */
export interface ImportedName {
  readonly local: string;
  readonly exported: string;
  /** CommonJS that was compiled from a module: some loaders give its default export, and some the whole module. */
  readonly isWrapped?: boolean;
}

export interface AdapterPlan {
  readonly imports: readonly ImportedName[];
  readonly main: SetupPlan;
  readonly variants: Readonly<Record<string, SetupPlan>>;
  /** What the ring offers and the adapter does not call. */
  readonly unchecked: readonly string[];
  /** Why the adapter is unfinished. */
  readonly obstacle?: string;
}

/** Whether some code uses a variable. A member or a key of the same name is no use of it. */
export function mentions(code: string, name: string): boolean {
  return new RegExp(`(?<![\\w$]|[^.]\\.)${name.replaceAll("$", "\\$")}(?![\\w$:])`).test(code);
}

/** Whether some code uses a member of this name, of any object. */
export function hasMember(code: string, name: string, of = ""): boolean {
  return code.split(`${of}.${name}`).some((rest, index) => index > 0 && !/^[\w$]/.test(rest));
}

export function sideCode(setup: SetupPlan, side: Role): string {
  return [setup.construction?.[side], ...setup[side].map(({ code }) => code)].join("\n");
}

export const REQUEST: readonly string[] = ["capacity", "channels", "consumers"];

/** What the sides need of the request, which travels with the handle. */
export function carriedBy(setup: SetupPlan): string[] {
  return REQUEST.filter((name) => ROLES.some((side) => mentions(sideCode(setup, side), name)));
}

/** Where more than the ring travels in the handle, the functions that take the ring itself are left out. */
export function writtenTraits(setup: SetupPlan): AdapterEntry[] {
  return setup.traits.filter(({ name }) => !isCallName(name) || carriedBy(setup).length === 0);
}

/** The same entry, with one more guess. */
export function withGuess<T extends { readonly guess?: string }>(entry: T, guess: string | undefined): T {
  return { ...entry, guess: present([guess, entry.guess]).join("; ") || undefined };
}

export function indented(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => `  ${line}`);
}

/** An arrow function that gives an expression, or runs some lines. */
export function arrow(parameters: string, body: string | readonly string[]): string {
  const text = typeof body === "string" ? body : ["{", ...indented(body), "}"].join("\n");
  return `${/\bawait /.test(text) ? "async " : ""}(${parameters}) => ${text}`;
}

/** Lines that give `otherwise` where these throw. */
export function catching(lines: readonly string[], otherwise: string): string[] {
  return ["try {", ...indented(lines), "} catch {", `  return ${otherwise};`, "}"];
}

export function present<T>(items: readonly (T | undefined | false)[]): T[] {
  return items.filter((item): item is T => Boolean(item));
}
