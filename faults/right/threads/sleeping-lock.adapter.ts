/* A mutex that sleeps, round indices that are not atomic. */
import { LockedRing } from "../../threads/bases/locked.js";
import { adapterFor } from "../../threads/bases/ring.js";

export default adapterFor(LockedRing, { threads: "mpmc" });
