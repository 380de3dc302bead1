import { groupBy } from "../../dist/spec/group-by.js";
import { worstStatus } from "../../dist/spec/results.js";

/** One ring's stress checks, of all its variants, in short. */
export function resultOf(name, checks) {
  const verdict = worstStatus(checks.map(({ status }) => status));
  const moved = groupBy(checks, ({ variant }) => variant ?? "").map((ofVariant) =>
    Math.max(...ofVariant.map(({ figures }) => figures?.moved ?? 0)),
  );
  const message = checks.find(({ status }) => status === verdict)?.message;
  return { name, verdict, message, moved: moved.reduce((sum, each) => sum + each, 0) };
}
