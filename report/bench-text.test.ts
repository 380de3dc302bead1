import { expect, test } from "vitest";
import { checkOf, reportOf } from "../bench/fixtures/reports.js";
import { renderBench } from "./bench-text.js";

test("the tables mark the fastest and its ties, give ratios, and say what each ring's figures are worth", () => {
  const report = reportOf(
    {
      quick: { speed: 300 },
      tied: { speed: 295, status: "incomplete" },
      "tiny\u001b[2J": { speed: ({ chunk }) => (chunk === 128 ? 0 : 50), origin: "user", status: "fail" },
      wrong: { failure: "it threw", status: "unchecked" },
      other: { origin: "comparison", status: "unchecked" },
      native: { origin: "ceiling", speed: 900, status: "unchecked" },
    },
    { baseline: "other", targets: [{ work: "Speed", goal: "5×", measured: "3×", isMet: false }] },
  );
  const shown = /^(throughput\/float32\/stream\/1\/8192\/(1|16|128)|latency\/float32.*|memory\/float32.*)$/;
  const workloads = report.workloads.filter(({ id }) => shown.test(id));
  const rings = report.rings.with(0, { ...report.rings[0], check: checkOf("quick"), checkIsRecorded: true });
  const cells = report.cells.with(0, { ...report.cells[0], capacity: 4096 });
  expect(renderBench({ ...report, workloads, rings, cells })).toMatchInlineSnapshot(`
    "Two threads, float32, capacity 8,192, by chunk: million elements a second
                     1         16        128
      quick          300* ±2%  300* ±2%  300* ±2%
      tied           295* ±2%  295* ±2%  295* ±2%
      tiny\\u001b[2J  50.0 ±2%  50.0 ±2%  –
      other          100 ±2%   100 ±2%   100 ±2%
      native         900 ±2%   900 ±2%   900 ±2%

    Two threads, float32, capacity 8,192, by chunk: times as fast as other
                     1      16     128    mean
      quick          3.00×  3.00×  3.00×  3.00×
      tied           2.95×  2.95×  2.95×  2.95×
      tiny\\u001b[2J  0.50×  0.50×  –      –
      native         9.00×  9.00×  9.00×  9.00×

    Round trip, float32, capacity 8,192, chunks of 1: ns
                     median     99th       99.9th
      quick          33.3* ±2%  66.7* ±2%  300* ±2%
      tied           33.9* ±2%  67.8* ±2%  305* ±2%
      tiny\\u001b[2J  200 ±2%    400 ±2%    1,800 ±2%
      other          100 ±2%    200 ±2%    900 ±2%
      native         11.1 ±2%   22.2 ±2%   100 ±2%

    Memory beyond the elements, float32: bytes
                     capacity 8,192  capacity 480,000
      quick          1,200           1,200
      tied           1,200           1,200
      tiny\\u001b[2J  1,200           1,200
      other          1,200           1,200
      native         1,200           1,200

    quick: measured at capacity 4,096, the nearest it allows.
    tiny\\u001b[2J: no figure where it is too small.

    ✗ tiny\\u001b[2J  properties  order.fifo: elements come out in the order they went in

      Why.

    quick          ✓ verified in the recorded run
    tied           ? not verified: the properties stage did not run to its end
    tiny\\u001b[2J  ✗ failed order.fifo in the properties stage
    wrong          ✗ failed in the benchmark: it threw
    other          - for comparison; not checked
    native         - a ceiling, not a JavaScript ring

    ✗ Speed  3× (goal: 5×)

    ± is the 95% interval of the median. * marks the fastest ring, and those that tie with it.
    Abacus, 2 cores, Linux x64, Node 20; 3 rounds.
    "
  `);
});
