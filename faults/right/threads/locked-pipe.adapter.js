import { PIPE, Pipe } from "../../threads/bases/pipe.js";
import { adapterFor } from "../../threads/bases/ring.js";

export default adapterFor(Pipe, PIPE);
