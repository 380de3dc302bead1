import { ByteStream, byteStreamAdapter } from "./byte-stream.js";

export default byteStreamAdapter(ByteStream);
