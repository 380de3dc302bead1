import type { ClauseId } from "../../spec/clauses.js";
import type { Json } from "../../spec/results.js";
import type { Finding } from "../../spec/stage.js";
import type { Expedition } from "./expedition.js";
import { findingOf } from "./failure.js";
import { PUTS, TAKES } from "./flow/flow.js";
import { FlowSource } from "./flow/source.js";
import { readPayload } from "./payload.js";
import { OutOfTime, Player, type Run } from "./run.js";
import { offeredCalls } from "./sound-calls.js";
import { Stream } from "./stream.js";
import { describeSize, exactly, unitOf } from "./wording.js";

type Result = Omit<Finding, "clause">;

function incomplete(why: string): Result {
  return { status: "incomplete", message: `The failure could not be run again: ${why}.` };
}

function streamAgain(expedition: Expedition, source: FlowSource, frames: number): Result {
  const stream = new Stream(source);
  expedition.pursue(stream, frames);
  if (stream.slip) return findingOf({ source, slip: stream.slip }, expedition.context);
  const reached = `${exactly(stream.position)} ${unitOf(source.subject)}`;
  if (!stream.hasPassed(frames)) return incomplete(`the time ran out after ${reached}`);
  return { status: "pass", message: `It no longer goes wrong: ${reached} were streamed.` };
}

/** The token does not say where the counters are, so that it still works once the user has changed them. */
function playAgain(expedition: Expedition, source: FlowSource, run: Run): Result {
  let player = new Player(source, expedition.tick);
  if (run.moved > 0n) {
    const climb = expedition.prepareClimb(source);
    if (!climb) return incomplete("the ring now goes wrong at its start");
    const result = climb.upTo(run.moved);
    if (result.kind === "failed" && result.outcome.slip) {
      return findingOf({ source, run: result.outcome.run, slip: result.outcome.slip }, expedition.context);
    }
    if (result.kind === "untrusted" || (climb.study.counters.length === 0 && climb.study.unmovable.length > 0)) {
      return incomplete("its counters can no longer be moved, so check the ring without the token");
    }
    player = climb.player;
  }
  const { slip, isLost } = player.play(run);
  if (slip) return findingOf({ source, run, slip }, expedition.context);
  if (isLost) return incomplete("the ring now goes wrong on the way there");
  return { status: "pass", message: `It no longer goes wrong at ${describeSize(source.size)}.` };
}

/** Runs one stored failure again. */
export function replay(expedition: Expedition, clause: ClauseId, json: Json): Finding {
  const payload = readPayload(json);
  const { ring } = expedition.context;
  const uses = offeredCalls(ring).filter((name) => payload.uses.includes(name));
  const canMove = [PUTS, TAKES].every((ways) => ways.some((way) => uses.includes(way)));
  const hasCalls = "stream" in payload || payload.run.calls.every(([name]) => uses.includes(name));
  if (!canMove || !hasCalls) return { ...incomplete("the ring no longer has the calls that it was made of"), clause };
  const source = new FlowSource(ring, payload.size, uses);
  try {
    const result =
      "stream" in payload
        ? streamAgain(expedition, source, payload.stream)
        : playAgain(expedition, source, payload.run);
    return { ...result, clause };
  } catch (error) {
    if (error instanceof OutOfTime) return { ...incomplete("the time ran out"), clause };
    throw error;
  }
}
