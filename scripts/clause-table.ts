// Writes the table of clauses in docs/contract.md from spec/.
import { withClauseTable } from "../report/clause-table.js";
import { updatePage } from "./pages.js";

updatePage("docs/contract.md", withClauseTable);
