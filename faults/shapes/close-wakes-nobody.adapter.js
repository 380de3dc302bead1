import { Channel, channelAdapter } from "../right/shapes/channel.js";

export const fault = { kind: "A wake-up is lost", only: "at a close", stage: "properties", clause: "wait.wakes" };

class Broken extends Channel {
  close(side) {
    this.closed[side] = true;
  }
}

export default channelAdapter(Broken);
