import { findClause } from "../../spec/clauses.js";
import { InputError } from "../../spec/errors.js";
import type { Json } from "../../spec/results.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { channelsFor } from "../../spec/subject.js";
import { failureFinding } from "./finding.js";
import { offered } from "./movers.js";
import { Player } from "./player.js";
import { type Call, fromPayload } from "./run.js";

function canMake({ kinds, ring }: Player, { name, via = [] }: Call): boolean {
  const kind = kinds.get(name);
  return kind !== undefined && via.every((call, place) => offered(ring, kind.via?.[place] ?? []).includes(call));
}

/** Plays a stored run again. */
export function replay(context: StageContext, id: string, payload: Json): Finding {
  const run = fromPayload(payload);
  const player = new Player(context.ring);
  const clause = findClause(id)?.id;
  const { channels = channelsFor(context.ring, [1])[0] } = run.size;
  const unknown = run.calls.find((call) => !canMake(player, call));
  if (!clause || unknown || !channelsFor(context.ring, [channels]).includes(channels)) {
    const needed = clause ? (unknown?.name ?? `${channels} channels`) : id;
    throw new InputError(`The replay token needs "${needed}", which this ring lacks. Is it for another ring?`);
  }
  const { failure } = player.play(run);
  return failure
    ? failureFinding(context, clause, failure)
    : { clause, status: "pass", message: "The run no longer fails." };
}
