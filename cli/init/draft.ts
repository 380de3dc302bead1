/** A field of the adapter, or a call of one of its sides, as source text. */
export interface Entry {
  readonly name: string;
  readonly code: string;
  /** What was guessed here, for the user to confirm. */
  readonly guess?: string;
}

/** An adapter, ready to be written out. */
export interface Draft {
  /** What to import: the export's name (or `default`) by the name that the code uses. */
  readonly imports: Readonly<Record<string, string>>;
  readonly traits: readonly Entry[];
  readonly create: string;
  readonly producer: { readonly attach: string; readonly calls: readonly Entry[] };
  readonly consumer: { readonly attach: string; readonly calls: readonly Entry[] };
}

/** An arrow function with a block of these lines. */
export function block(parameters: string, lines: readonly string[]): string {
  return [`(${parameters}) => {`, ...lines.map((line) => `  ${line}`), "}"].join("\n");
}

/** An arrow function that gives `otherwise` where its lines throw. */
export function catching(parameters: string, lines: readonly string[], otherwise: string): string {
  return block(parameters, ["try {", ...lines.map((line) => `  ${line}`), "} catch {", `  return ${otherwise};`, "}"]);
}
