import { powerOfTwoFrom } from "../../overflow/counting-ring.js";
import { recordRing } from "../../overflow/record-ring.js";

export default recordRing(powerOfTwoFrom);
