import type { Adapter } from "../../spec/adapter.js";
import * as ring from "../counted.js";
import { nextPowerOfTwo } from "../shared.js";
import { interchangeable } from "./interchangeable.js";

export default {
  ...interchangeable(ring),
  name: "counted",
  description: "Two masked indices and one shared count; rounds up to a power of two",
  holds: nextPowerOfTwo,
} satisfies Adapter;
