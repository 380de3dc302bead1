import { adaptMonitor, Monitor } from "../right/stress/monitor.js";

export const fault = {
  kind: "A wake-up is lost",
  only: "only where producers and consumers block on one word",
  stage: "stress",
  clause: "wait.wakes",
};

class Queue extends Monitor {
  signal() {
    // Wrong: the one that wakes may be of the side that still cannot go on.
    super.signal(1);
  }
}

export default adaptMonitor(Queue);
