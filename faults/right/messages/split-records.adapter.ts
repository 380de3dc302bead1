import { ByteRing, byteAdapter } from "./byte-ring.js";

export default byteAdapter(ByteRing);
