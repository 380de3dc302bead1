import { mailboxAdapter } from "./mailbox.js";

export default mailboxAdapter((message, target) => {
  target.set(message);
  return message.length;
});
