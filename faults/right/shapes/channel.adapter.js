import { Channel, channelAdapter } from "./channel.js";

export default channelAdapter(Channel);
