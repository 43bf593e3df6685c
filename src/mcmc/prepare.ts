import { InputError } from "../errors.js";
import { partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import { perRow, seriesSpans } from "../panel/halts.js";
import type { Observations, Panel } from "../panel/panel.js";
import { memoryLimit } from "../parallel/machine.js";
import { jumpSizePriors } from "../parts/jumps/priors.js";
import type { Halt } from "../parts/returns.js";
import { option } from "../remedies.js";
import { cellCount } from "./plan.js";
import type { SeriesData } from "./series.js";

const FEWEST_OBSERVATIONS = 20;

/** Why a series cannot be fitted, or null if it can. */
export function obstacle(kind: Panel["kind"], raw: Float64Array, observed: Float64Array): string | null {
  const present = observed.filter((value) => !Number.isNaN(value));
  if (raw.every(Number.isNaN)) return "it has no values";
  if (kind === "returns" && present.every((value) => Math.abs(value - present[0]) < 1e-9)) {
    if (present.length !== 1) return "it never changes";
  }
  return present.length < FEWEST_OBSERVATIONS
    ? `it has ${present.length} usable days, and a fit needs ${FEWEST_OBSERVATIONS}`
    : null;
}

/**
 * One series from its first observation to its last. A zero return is a move lost to rounding, and stands for one of the
 * typical size, resolution/√12, up and down in turn. That bounds its likelihood, which for an exact zero has no maximum.
 */
export function seriesData(
  panel: Panel,
  observations: Observations,
  index: number,
  settings: Settings,
  design: readonly Float64Array[] = [],
): SeriesData {
  const all = observations.values[index];
  const firstRow = all.findIndex((value) => !Number.isNaN(value));
  const end = all.findLastIndex((value) => !Number.isNaN(value)) + 1;
  let rounding = panel.kind === "returns" ? observations.rules.resolutions[index] / Math.sqrt(12) : 0;
  const values = all.slice(firstRow, end).map((value) => {
    if (value !== 0) return Number.isNaN(value) ? 0 : value;
    rounding = -rounding;
    return rounding + 0;
  });
  const increments = observations.increments[index].slice(firstRow, end);
  const spans = seriesSpans(panel.dates, observations, index);
  const halts: Halt[] = [];
  for (let row = firstRow; row < end; row++) if (spans[row] > 1) halts.push({ day: row - firstRow, span: spans[row] });
  const sizePriors = jumpSizePriors(settings.priors, perRow(all, spans));
  return {
    name: panel.names[index],
    firstRow,
    values,
    increments,
    halts,
    sizePriors,
    design: design.map((column) => column.subarray(firstRow, end)),
  };
}

/** Bytes for each series and day: of a running chain, of its checkpoint in passing, and of a finished chain. */
const RUNNING_BYTES = 112;
const CHECKPOINT_BYTES = 72;
const FINISHED_BYTES = 24;
/** In place of the first two, for a chain with intensity factors that resumes: it holds its checkpoint beside its state. */
const RESUMING_BYTES = 440;
/** Bytes for each series and kept draw, first in its chain's result and then in the fit. */
const DRAW_BYTES = 88;
/** Bytes for each series and chain, of the regions for leaps. The calling thread and each running chain hold them all. */
const REGION_BYTES = 4000;
const INSTANCE_BYTES = 4e9;

/** Refuses a run that would run out of memory, before it starts. */
export function checkMemory(
  settings: Settings,
  series: readonly SeriesData[],
  threads: number,
  resuming = false,
): void {
  const { chains, draws, priors } = settings;
  const { hasFactors, jumps, returnFactors } = partsOf(settings);
  const rows = series.reduce((most, { firstRow, values }) => Math.max(most, firstRow + values.length), 0);
  const cells = returnFactors ? rows * series.length : cellCount(series);
  const calendarDays = series.reduce((sum, { increments }) => sum + increments.reduce((a, b) => a + b, 0), 0);
  const candidates = jumps ? 24 * priors.maxIntensity * calendarDays : 0;
  const chainBytes = hasFactors || returnFactors ? cells * RUNNING_BYTES + candidates : 0;
  const peak = resuming && hasFactors ? cells * RESUMING_BYTES : chainBytes && chainBytes + cells * CHECKPOINT_BYTES;
  const regions = hasFactors && jumps ? chains * series.length * REGION_BYTES : 0;
  const running = Math.min(chains, threads) * (peak + regions) + regions;
  const needed =
    running +
    (chains + 2) * cells * FINISHED_BYTES * (returnFactors ? 2 : 1) +
    chains * draws * series.length * DRAW_BYTES;
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  if (needed > memoryLimit()) {
    const remedy = resuming
      ? `Resume with fewer ${option("threads")}, or on a machine with more memory.`
      : `Use fewer series, days, chains or threads, or fewer draws with a larger ${option("thin")}.`;
    throw new InputError(
      `This run needs about ${gigabytes(needed)} of memory, and there are ${gigabytes(memoryLimit())}. ${remedy}`,
      "too-large",
    );
  }
  const teamSize = chains < threads ? Math.floor(threads / chains) : 1;
  if (chainBytes / teamSize > INSTANCE_BYTES) {
    throw new InputError(
      `One chain of this run needs about ${gigabytes(chainBytes)}, and a thread can hold ${gigabytes(INSTANCE_BYTES)}. Use fewer series or days, or at least ${Math.ceil(chainBytes / INSTANCE_BYTES)} threads for each chain.`,
      "too-large",
    );
  }
}
