import type { Command } from "commander";
import { renderTable } from "../../report/table.js";
import { REPORT_VERSION } from "../../spec/results.js";
import { inParallel } from "../in-parallel.js";
import { inspectRing } from "../inspect.js";
import { referenceRingNames } from "../rings.js";
import type { Terminal } from "../terminal.js";

export function register(program: Command, { stdout, style, signal }: Terminal): void {
  program
    .command("list")
    .description("list the reference rings")
    .option("--json", "write the list to standard output as JSON")
    .action(async ({ json }: { json?: boolean }) => {
      const inspected = await inParallel(referenceRingNames(), (name) => inspectRing(name, signal));
      const rings = inspected.map(({ argument, source: _source, setups, stop: _stop, ...declared }) => ({
        ...declared,
        import: `ringkit/impls/${argument}`,
        producer: setups[0]?.offers.producer,
        consumer: setups[0]?.offers.consumer,
      }));
      if (json) {
        stdout.write(`${JSON.stringify({ version: REPORT_VERSION, rings }, null, 2)}\n`);
        return;
      }
      const head = ["ring", "threads", "layout", "real-time", "design"].map((title) => style("dim", title));
      const rows = rings.map((ring) => [
        ring.name,
        ring.threads,
        ring.layout,
        ring.realtime ? "yes" : "no",
        ring.description ?? "",
      ]);
      stdout.write(
        `${renderTable([head, ...rows]).join("\n")}\n\nImport one from "ringkit/impls/<ring>", or check it with: ringkit check <ring>\n`,
      );
    });
}
