import type { Adapter } from "../../spec/adapter.js";
import * as ring from "../slices.js";
import { interchangeable } from "./interchangeable.js";

export default {
  ...interchangeable(ring),
  name: "slices",
  description: "Indices over two laps, for bulk access in place; any capacity, every slot used",
} satisfies Adapter;
