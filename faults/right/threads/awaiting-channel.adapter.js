import { adapterFor, awaiting } from "../../threads/bases/channel.js";

export default adapterFor({}, awaiting);
