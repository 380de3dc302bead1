import { adapterFor, CountingRing } from "../../threads/bases/counting.js";

export default adapterFor(CountingRing);
