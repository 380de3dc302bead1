import { ringWith } from "./ring.js";

export default ringWith({ allocate: (bytes) => new SharedArrayBuffer(bytes, { maxByteLength: 2 * bytes }) });
