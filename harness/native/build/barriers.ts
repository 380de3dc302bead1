import { onOneLine, withCallsEdited } from "./c-text.js";

const FULL_BARRIERS =
  /\b__sync_(fetch_and_[a-z]+|[a-z]+_and_fetch|(bool|val)_compare_and_swap|swap|lock_test_and_set)(_\d+)?\b/;
const FENCE = "__atomic_thread_fence(5);";
const ACQUIRE = 2;

/**
 * The sanitizer reports a `__sync` builtin as a `seq_cst` access, which a relaxed access may pass. gcc's manual makes
 * each a full barrier, but for `__sync_lock_test_and_set`, which acquires, and `__sync_lock_release`, which releases.
 */
export function withBarriers(code: string): string {
  return withCallsEdited(code, FULL_BARRIERS, (name, args) => {
    const call = `${name}(${args.join()})`;
    if (name.includes("lock_test_and_set")) return `__atomic_exchange_n(${args.join()}, ${ACQUIRE})`;
    const type = `__typeof__(${onOneLine(call)})`;
    return `__extension__({ ${FENCE} ${type} ringkit_result = ${call}; ${FENCE} ringkit_result; })`;
  });
}
