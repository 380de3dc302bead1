import FastFIFO from "fast-fifo-1.1";
import { fifoAdapter } from "./fast-fifo.adapter.js";

export default fifoAdapter(FastFIFO);
