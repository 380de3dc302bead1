import { adapterFor, LockedDeque } from "../../threads/bases/deque.js";

export default adapterFor(LockedDeque);
