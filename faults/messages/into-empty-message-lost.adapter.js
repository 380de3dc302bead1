import { mailboxAdapter } from "../right/messages/mailbox.js";

export const fault = { kind: "An empty message reads as an empty ring", stage: "properties", clause: "message.into" };

export default mailboxAdapter((message, target) => {
  target.set(message);
  // Wrong: a message may have no bytes.
  return message.length || -1;
});
