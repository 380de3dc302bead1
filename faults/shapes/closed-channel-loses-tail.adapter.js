import { Channel, channelAdapter } from "../right/shapes/channel.js";

export const fault = { kind: "A blocking reader loses the tail", stage: "properties", clause: "close.drains" };

class Broken extends Channel {
  async pop() {
    return this.closed.producer ? undefined : super.pop();
  }
}

export default channelAdapter(Broken);
