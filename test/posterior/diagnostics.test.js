import { expect, it } from "vitest";
import { summarise } from "../../src/posterior/diagnostics.js";
import { cases } from "../fixtures/diagnostics/posterior.json";

it.each(cases)("equals R's posterior on the draws called $name", ({ name: _, chains, drawsTimes128, ...expected }) => {
  const found = summarise(
    Float32Array.from(drawsTimes128, (value) => value / 128),
    chains,
  );
  for (const [statistic, value] of Object.entries(expected)) {
    if (value === null) expect(found[statistic], statistic).toBeNaN();
    else expect(found[statistic], statistic).toBeCloseTo(value, 8);
  }
});
