import { numberedCells } from "../../overflow/packed-rings.js";

/** Each cell's number lies right before its value. */
export default numberedCells((number, due) => ((number - due) | 0) < 0);
