import type { Adapter } from "../../spec/adapter.js";
import * as ring from "../free-running.js";
import { nextPowerOfTwo } from "../shared.js";
import { interchangeable } from "./interchangeable.js";

export default {
  ...interchangeable(ring),
  name: "free-running",
  description: "32-bit counters that only grow, masked at use; rounds up to a power of two",
  holds: nextPowerOfTwo,
} satisfies Adapter;
