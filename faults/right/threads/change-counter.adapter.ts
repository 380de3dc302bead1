/* Both sides wait on one word that counts changes, and every change wakes all who wait. */
import { adapterFor } from "../../threads/bases/ring.js";
import { WaitableRing } from "../../threads/bases/waitable.js";

export default adapterFor(WaitableRing);
