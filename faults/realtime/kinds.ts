import type { Fault } from "../../spec/fault.js";

export function allocates(only?: string): Fault {
  return { kind: "A real-time call allocates", only, stage: "realtime", clause: "realtime.no-allocation" };
}

export function locks(only?: string): Fault {
  return { kind: "A real-time call takes a lock", only, stage: "realtime", clause: "realtime.no-lock" };
}

export function spins(only?: string): Fault {
  return { kind: "A real-time call spins on another thread", only, stage: "realtime", clause: "realtime.bounded" };
}
