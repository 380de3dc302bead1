import { expect, test } from "vitest";
import { workloadsFor } from "./workloads.js";

const valuesOf = (workloads, field) => [...new Set(workloads.map((workload) => workload[field]))];

test("the usual matrix has every chunk size, capacity, element type and layout", () => {
  const all = workloadsFor(["float32"], { only: ["throughput"] });
  expect(valuesOf(all, "chunk")).toEqual([1, 16, 128, 441, 1024, 4096, "random", "pool"]);
  expect(valuesOf(all, "capacity")).toEqual([8192, 48_000, 480_000, 65_536]);
  expect(valuesOf(all, "element")).toEqual(["float32", "int16", "uint8"]);
  expect(valuesOf(all, "layout")).toEqual(["stream", "interleaved", "planar", "messages"]);
});

test("flags replace the usual values, and no workload comes twice", () => {
  const narrowing = { element: ["int32"], chunk: [256], capacity: [1000], channels: [1, 3] };
  const ids = workloadsFor(["float32"], { ...narrowing, only: ["throughput", "latency", "quantum"] }).map(
    ({ id }) => id,
  );
  expect(ids).toEqual([
    "throughput/int32/stream/1/1000/256",
    "throughput/int32/interleaved/3/1000/256",
    "throughput/int32/planar/3/1000/256",
    "latency/int32/stream/1/1000/1",
    "quantum/int32/planar/3/1000/128",
  ]);
});

test("messages stay when bytes are asked for, and streams go when several channels are", () => {
  expect(valuesOf(workloadsFor(["float32"], { element: ["uint8"] }), "layout")).toContain("messages");
  expect(valuesOf(workloadsFor(["float32"], { channels: [2] }), "layout")).toEqual(["interleaved", "planar"]);
});
