import { isWhole } from "../../spec/is-whole.js";
import { InputError } from "../../spec/errors.js";
import type { Json } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { initialState, pathTo, stateAfter } from "./engine/state.js";
import { LATE, type ThreadStep } from "./engine/step.js";
import type { Task } from "./engine/task.js";
import type { RunProblem } from "./judge.js";
import { parseCall, type RingCall } from "./ring/calls.js";
import { racingPhase, type Scenario, scriptFor, type Turn } from "./scenarios/scenario.js";
import type { Counterexample, Searcher } from "./search.js";

/** A scenario with one of its schedules. */
export interface Run {
  readonly scenario: Scenario;
  /** A letter for each step while the threads race: `a` for the first thread, and `A` if it is late or times out. */
  readonly schedule: string;
}

const LARGEST_CAPACITY = 2 ** 24;
const MOST_CALLS = 200;

function letterOf({ thread, answer }: ThreadStep): string {
  return (answer === LATE ? "ABC" : "abc")[thread];
}

/** A failure as a replay token carries it. */
export function encodeRun({ scenario, problem }: Counterexample): Json {
  const racing = pathTo(problem.state).filter(({ parent }) => parent.phase === racingPhase(scenario));
  return {
    ...scenario.size,
    setup: scenario.setup.map(([thread, { key }]) => [thread, key]),
    calls: scenario.calls.map((own) => own.map(({ key }) => key)),
    schedule: racing.map(({ step }) => letterOf(step)).join(""),
  };
}

function damaged(field: string): InputError {
  return new InputError(
    `The replay token is damaged: its "${field}" is not one that the interleave stage writes. Copy the whole token again.`,
  );
}

function whole(value: unknown, field: string, least: number, most: number): number {
  if (!isWhole(value, least, most)) throw damaged(field);
  return value;
}

function listOf<T>(value: unknown, field: string, parse: (item: unknown) => T): T[] {
  if (!Array.isArray(value) || value.length > MOST_CALLS) throw damaged(field);
  return value.map((item) => parse(item));
}

function callOf(key: unknown, field: string): RingCall {
  const parsed = parseCall(key);
  if (!parsed || parsed.name === "attach") throw damaged(field);
  return parsed;
}

function checkOffered({ size, setup, calls }: Scenario, { offers }: Subject): void {
  for (const [thread, { name }] of [
    ...setup,
    ...calls.flatMap((own, thread) => own.map((made): Turn => [thread, made])),
  ]) {
    const [side, compound] =
      thread < size.producers ? (["producer", "fill"] as const) : (["consumer", "drain"] as const);
    if (name === compound || offers[side].some((offered) => offered === name)) continue;
    throw new InputError(
      `The replay token calls ${name} on the ${side}, which this ring does not offer. Check the ring again without it.`,
    );
  }
}

export function decodeRun(payload: Json, ring?: Subject): Run {
  const fields = Object(payload) as Record<string, unknown>;
  const producers = whole(fields.producers, "producers", 1, 2);
  const size = {
    capacity: whole(fields.capacity, "capacity", 1, LARGEST_CAPACITY),
    channels: whole(fields.channels, "channels", 1, 1024),
    producers,
    consumers: whole(fields.consumers, "consumers", 1, 3 - producers),
  };
  const threads = producers + size.consumers;
  const setup = listOf(
    fields.setup,
    "setup",
    (turn): Turn => [whole(Object(turn)[0], "setup", 0, threads - 1), callOf(Object(turn)[1], "setup")],
  );
  const calls = listOf(fields.calls, "calls", (own) => listOf(own, "calls", (key) => callOf(key, "calls")));
  if (calls.length !== threads || calls.flat().length === 0) throw damaged("calls");
  const { schedule } = fields;
  if (typeof schedule !== "string" || !/^[abc]*$/i.test(schedule)) throw damaged("schedule");
  const scenario = { size, setup, calls };
  if (ring) checkOffered(scenario, ring);
  return { scenario, schedule };
}

/** Runs one schedule, as far as the ring still follows it. */
export function* follow(searcher: Searcher, { scenario, schedule }: Run): Task<RunProblem | undefined> {
  const judge = searcher.judge();
  let state = initialState(scriptFor(scenario, searcher.instance));
  for (let taken = 0; ; ) {
    const options = yield* searcher.scheduler.options(state);
    const verdict = judge.inspect(state, options);
    if (verdict) return verdict === "skip" ? undefined : verdict;
    const letter = state.phase === racingPhase(scenario) ? schedule[taken++] : undefined;
    state = stateAfter(state, options.moves.find((step) => letterOf(step) === letter) ?? options.moves[0]);
  }
}
