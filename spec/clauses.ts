import { SPECIAL } from "./clauses/special.js";
import { CONDUCT } from "./clauses/conduct.js";
import type { Condition, Rule } from "./clauses/define.js";
import { MESSAGES } from "./clauses/messages.js";
import { OVERFLOW } from "./clauses/overflow.js";
import { QUEUE } from "./clauses/queue.js";
import { REALTIME } from "./clauses/realtime.js";
import { SIGNALS } from "./clauses/signals.js";
import { THREADS } from "./clauses/threads.js";
import { WORKLET } from "./clauses/worklet.js";
import type { StageName } from "./results.js";
import type { Subject } from "./subject.js";

const RULES = {
  ...CONDUCT,
  ...QUEUE,
  ...MESSAGES,
  ...SIGNALS,
  ...SPECIAL,
  ...OVERFLOW,
  ...THREADS,
  ...REALTIME,
  ...WORKLET,
};

/** Ids are stable: reports, tokens and `waive` lists are stored with them. */
export type ClauseId = keyof typeof RULES;

export interface Clause extends Rule {
  readonly id: ClauseId;
}

export const CLAUSES: readonly Clause[] = Object.entries<Rule>(RULES).map(([id, rule]) => ({
  id: id as ClauseId,
  ...rule,
}));

export function findClause(id: string): Clause | undefined {
  return CLAUSES.find((clause) => clause.id === id);
}

/** The first condition of a clause that this ring does not meet, if there is one. */
export function unmetCondition(clause: Rule, ring: Subject): Condition | undefined {
  return clause.when?.find((condition) => !condition.holdsFor(ring));
}

/** The clauses that a stage owes a result on, for this ring. */
export function clausesFor(stage: StageName, ring: Subject): Clause[] {
  return CLAUSES.filter((clause) => clause.stages.includes(stage) && !unmetCondition(clause, ring));
}
