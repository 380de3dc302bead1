export { restrictWorker as muzzle } from "./restrict.js";
