import { describeThrown, InputError } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import type { CheckedAdapter, Subject } from "../../spec/subject.js";
import { compileModule } from "./evaluate.js";
import { Locator } from "./locate.js";
import { findOffers } from "./offers.js";
import { validateAdapter, wrongAdapter } from "./validate.js";

/** What a user's module threw, as an `InputError` with its line. */
export function explained(error: unknown, source: RingSource, doing: string): InputError {
  if (error instanceof InputError) return error;
  const location = new Locator(source).locate(error);
  const where = location ? ` at ${location.file}:${location.line}` : "";
  return wrongAdapter(source, `${doing} threw${where}: ${describeThrown(error)}`);
}

/** Runs an adapter's module in this thread, and checks its form. It makes no ring. */
export async function loadAdapter(source: RingSource): Promise<CheckedAdapter> {
  try {
    return validateAdapter(await compileModule(source)(), source);
  } catch (error) {
    throw explained(error, source, "loading it");
  }
}

/** Loads an adapter, and tries it once to see which calls it offers. */
export async function loadSubject(source: RingSource): Promise<Subject> {
  const adapter = await loadAdapter(source);
  try {
    return { ...adapter, offers: (await findOffers(adapter, source)).offers };
  } catch (error) {
    throw explained(error, source, 'making a first ring with "createRing", "attachProducer" and "attachConsumer"');
  }
}
