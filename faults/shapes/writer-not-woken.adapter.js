import { Channel, channelAdapter } from "../right/shapes/channel.js";

export const fault = {
  kind: "A wake-up is lost",
  only: "while something stays queued",
  stage: "properties",
  clause: "wait.wakes",
};

class Broken extends Channel {
  take() {
    const value = this.items.shift();
    if (this.items.length === 0) this.wake();
    return value;
  }
}

export default channelAdapter(Broken);
