import { BEYOND } from "../../spec/clauses/beyond.js";
import { clausesFor } from "../../spec/clauses.js";
import type { StageContext } from "../../spec/stage.js";

/** Reports on every clause about what this ring does beyond being a queue. */
export async function checkBeyond(context: StageContext): Promise<void> {
  for (const { id } of clausesFor("properties", context.ring)) {
    if (id in BEYOND) context.report({ clause: id, status: "incomplete", message: "no check was run" });
  }
}
