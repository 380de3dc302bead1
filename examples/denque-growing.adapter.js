import Denque from "denque";
import bounded from "./denque.adapter.js";

// Without a capacity, it grows.
export default { ...bounded, name: "denque-growing", whenFull: "grow", createRing: () => new Denque() };
