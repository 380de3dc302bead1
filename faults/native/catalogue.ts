import { DESTROY_FAULTS } from "./destroy.js";
import type { NativeFault } from "./fault.js";
import { ONE_THREAD_FAULTS } from "./one-thread.js";
import { THREAD_FAULTS } from "./threads.js";

export const NATIVE_FAULTS: Readonly<Record<string, NativeFault>> = {
  ...ONE_THREAD_FAULTS,
  ...THREAD_FAULTS,
  ...DESTROY_FAULTS,
};
