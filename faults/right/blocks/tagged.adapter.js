import { taggedAdapter } from "./tagged.js";

export default taggedAdapter();
