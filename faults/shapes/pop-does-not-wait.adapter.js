import { Channel, channelAdapter } from "../right/shapes/channel.js";

export const fault = { kind: "A call that should wait does not", stage: "properties", clause: "short.block" };

class Broken extends Channel {
  async pop() {
    return this.take();
  }
}

export default channelAdapter(Broken);
