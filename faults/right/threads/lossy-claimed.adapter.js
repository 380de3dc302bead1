import { adapterFor, LossyRing } from "../../threads/bases/lossy.js";

export default adapterFor(LossyRing);
