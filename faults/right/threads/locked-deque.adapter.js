import { lockedDequeAdapter } from "../shapes/locked-deque.js";

export default lockedDequeAdapter();
