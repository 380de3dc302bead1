import CircularBuffer from "mnemonist-0.39/circular-buffer.js";
import { bufferAdapter } from "./mnemonist.adapter.js";

export default bufferAdapter(CircularBuffer);
