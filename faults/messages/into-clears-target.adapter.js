import { mailboxAdapter } from "../right/messages/mailbox.js";

export const fault = { kind: "A copy touches the target past its count", stage: "properties", clause: "message.into" };

export default mailboxAdapter((message, target) => {
  // Wrong: the rest of the target is the caller's.
  target.fill(0).set(message);
  return message.length;
});
