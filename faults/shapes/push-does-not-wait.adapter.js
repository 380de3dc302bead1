import { Channel, channelAdapter } from "../right/shapes/channel.js";

export const fault = {
  kind: "A call that should wait does not",
  only: "on the producer's side",
  stage: "properties",
  clause: "full.block",
};

class Broken extends Channel {
  async push(value) {
    return this.items.length < this.capacity && super.push(value);
  }
}

export default channelAdapter(Broken);
