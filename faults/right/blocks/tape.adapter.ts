import { Tape, tapeAdapter } from "./tape.js";

export default tapeAdapter(Tape);
