import { Doubling, doublingAdapter } from "./doubling.js";

export default doublingAdapter(Doubling);
