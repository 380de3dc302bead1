import { FurtherCalls } from "../../realtime/further-calls.js";
import { claimingRealTime } from "../../realtime/plain-ring.js";

export default claimingRealTime(FurtherCalls);
