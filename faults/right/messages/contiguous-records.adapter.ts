import { ContiguousRing, contiguousAdapter } from "./contiguous-ring.js";

export default contiguousAdapter(ContiguousRing);
