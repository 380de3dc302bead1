// Workers and child processes load `dist/`, so it has to match the sources before any test starts.
export { transpile as setup } from "../scripts/transpile.mjs";
