import { Deque, dequeAdapter } from "./deque.js";

export default dequeAdapter(Deque);
