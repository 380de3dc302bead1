import { taggedAdapter } from "./tagged.js";

export default taggedAdapter((tag, rate) => tag === rate);
