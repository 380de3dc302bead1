import { adapterFor, Segments } from "../../threads/bases/segments.js";

export default adapterFor(Segments);
