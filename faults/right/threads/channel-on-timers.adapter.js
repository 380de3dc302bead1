/* Its promises look again after a millisecond, and nobody is ever notified. */
import { adapterFor } from "../../threads/bases/channel.js";

async function polling(_, call) {
  for (let next = call.next(); ; next = call.next()) {
    if (next.done) return next.value;
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}

export default adapterFor({ announce() {} }, polling);
