import { adaptMonitor, GrowingMonitor, Monitor } from "./monitor.js";

export default { ...adaptMonitor(Monitor), variants: { growing: adaptMonitor(GrowingMonitor, "grow") } };
