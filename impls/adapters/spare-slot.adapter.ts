import type { Adapter } from "../../spec/adapter.js";
import * as ring from "../spare-slot.js";
import { interchangeable } from "./interchangeable.js";

export default {
  ...interchangeable(ring),
  name: "spare-slot",
  description: "n + 1 slots and indices that wrap by comparison; any capacity",
} satisfies Adapter;
