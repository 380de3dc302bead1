import { beforeAll, describe, test } from "vitest";
import { clauseTitle, renderCheck } from "../report/check.js";
import { boundsNote } from "../report/overview.js";
import { UNCHECKED_ADVICE, uncheckedMessage, uncheckedName } from "../report/unchecked.js";
import { CLAUSES } from "../spec/clauses.js";
import { InputError } from "../spec/errors.js";
import { type Check, failingStatuses, type RingResult, worstStatus } from "../spec/results.js";
import { checkRing } from "./api.js";
import { owedClauses } from "./owed-clauses.js";
import { inspectRing } from "./inspect.js";
import { uncheckedFunctionsOf } from "./plan.js";
import { ringArgument } from "./rings.js";
import { type CheckOptions, settle } from "./settings.js";

export interface DescribeRingOptions extends CheckOptions {
  /** A warning, an incomplete check or a function that was not checked fails its test. Otherwise it is skipped, with the reason. */
  strict?: boolean;
}

/** The stages have budgets of their own, so the runner's limit is lifted to the most that a timer takes. */
const NO_TIME_LIMIT = 2 ** 31 - 1;

function fail(text: string): never {
  // The place of this line would only distract from the trace.
  const error = new Error(`\n${text}`);
  throw Object.assign(error, { stack: error.message });
}

function conclude(result: RingResult, checks: readonly Check[], strict: boolean, skip: (note: string) => void): void {
  const failing = checks.filter(({ status }) => failingStatuses(strict).includes(status));
  if (failing.length > 0) fail(failing.map((check) => renderCheck(result, check)).join("\n\n"));
  const status = worstStatus(checks.map((check) => check.status));
  if (status !== "pass") skip(`${status}: ${checks.find((check) => check.status === status)?.message ?? "not run"}`);
}

/**
 * Makes a suite with one test for each clause that applies to the ring. The stages run once, before the first.
 *
 * @param adapter A path (from the working directory) or file URL, or the name of a reference ring.
 * @example
 * describeRing(new URL("./my-ring.adapter.ts", import.meta.url), { seed: 1 });
 */
export function describeRing(adapter: string | URL, { strict = false, ...options }: DescribeRingOptions = {}): void {
  const argument = ringArgument(adapter);
  describe(`ringkit ${argument}${boundsNote(options.quick ? "quick" : "default")}`, async () => {
    const settings = settle(options);
    const inspected = await inspectRing(argument);
    const [{ stages, replay }, { setups, stop }] = [settings, inspected];
    const owed = stages.flatMap((stage) => (stop ? [undefined] : setups).flatMap((setup) => owedClauses(stage, setup)));
    if (owed.length === 0) throw new InputError(`${argument}: no clause of ${stages.join(", ")} applies to this ring.`);
    const watched = CLAUSES.filter(({ id }) => (replay ? id === replay.clause : owed.includes(id))).map(
      ({ id }): string => id,
    );
    let result: RingResult;

    beforeAll(async () => {
      result = await checkRing(argument, options);
    }, NO_TIME_LIMIT);

    for (const id of watched) {
      test(clauseTitle(id), ({ skip }) =>
        conclude(
          result,
          result.checks.filter(({ clause }) => clause === id),
          strict,
          skip,
        ),
      );
    }
    for (const unknown of uncheckedFunctionsOf(inspected, settings)) {
      const message = uncheckedMessage(unknown);
      test(`${uncheckedName(unknown)} is checked`, ({ skip }) =>
        strict ? fail(`${message}\n${UNCHECKED_ADVICE}`) : skip(message));
    }
    // Any stage may find a clause broken that it owes no result on, such as `call.no-crash`.
    test("no other clause is broken", ({ skip }) => {
      const others = result.checks.filter(({ clause, status }) => !watched.includes(clause) && status !== "skipped");
      if (others.length > 0) conclude(result, others, strict, skip);
    });
  });
}
