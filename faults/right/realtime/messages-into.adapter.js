import { claimingRealTimeMessages, MessageRing } from "../../realtime/message-ring.js";

export default claimingRealTimeMessages(MessageRing);
