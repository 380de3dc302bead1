import type { Adapter } from "../../spec/adapter.js";
import * as ring from "../frames.js";
import { interchangeable } from "./interchangeable.js";

export default {
  ...interchangeable(ring),
  name: "frames",
  description: "Interleaved channels with a spare slot; moves whole frames only",
  layout: "interleaved",
} satisfies Adapter;
