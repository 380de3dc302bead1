import { adapterFor, blocking } from "../../threads/bases/channel.js";

export default adapterFor({}, blocking);
