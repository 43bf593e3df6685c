// What the charts of one series need. A report keeps it packed, and opens it when the series is chosen.
import { type JumpSizePriors, jumpSizePriors } from "../model/priors.js";
import { quantile } from "../posterior/diagnostics.js";
import { JUMP_THRESHOLD } from "../posterior/findings.js";
import type { Fit, Parameter, ParameterName } from "../posterior/fit.js";
import { type Packed, pack } from "./pack.js";

/** A parameter's figures, the histogram of all its draws, and a thinned trace. */
export interface DrawsView extends Omit<Parameter, "draws"> {
  readonly histogram: { readonly start: number; readonly width: number; readonly density: Packed };
  /** Every `stride`-th draw less the median, one chain after another. */
  readonly trace: Packed;
  readonly stride: number;
}

export interface SeriesView {
  readonly name: string;
  /** Returns or counts, as the model saw them. */
  readonly values: Packed;
  readonly jumps: readonly { readonly row: number; readonly probability: number }[];
  readonly volatility: { readonly mean: Packed; readonly lower: Packed; readonly upper: Packed } | null;
  readonly intensity: Packed | null;
  readonly parameters: readonly (readonly [ParameterName, DrawsView])[];
  readonly sizePriors: JumpSizePriors;
}

/** These bound a report's size, however many draws the fit has. */
const TRACE_POINTS = 400;
const TRACE_LEVELS = 64;
const MOST_BINS = 30;
/** Steps of the logarithm: a mean is kept to 0.2%, the edge of a band and an intensity to 1%. */
const FINE_STEP = 0.004;
const COARSE_STEP = 0.02;

function histogram(sorted: Float32Array, whole: boolean): DrawsView["histogram"] {
  const bins = Math.min(MOST_BINS, Math.ceil(Math.sqrt(sorted.length)));
  const [least, most] = [quantile(sorted, 0.001), quantile(sorted, 0.999)];
  const start = whole ? Math.floor(least) - 0.5 : least;
  const width = whole ? Math.ceil((most + 0.5 - start) / bins) : (most - least) / bins || 1e-3;
  const density = new Float64Array(whole ? Math.floor((most - start) / width) + 1 : bins);
  for (const draw of sorted) {
    if (draw < least || draw > most) continue;
    density[Math.min(density.length - 1, Math.floor((draw - start) / width))] += 1 / (sorted.length * width);
  }
  return { start, width, density: pack(density, Math.max(...density) / 120 || 1) };
}

export function drawsView({ draws, ...figures }: Parameter, chains: number, whole = false): DrawsView {
  const sorted = draws.slice().sort();
  const length = draws.length / chains;
  const stride = Math.ceil(length / Math.ceil(TRACE_POINTS / chains));
  const thinned = draws.filter((_, i) => (i % length) % stride === 0).map((draw) => draw - figures.median);
  const step = (quantile(sorted, 0.995) - quantile(sorted, 0.005)) / TRACE_LEVELS || 1;
  return { ...figures, histogram: histogram(sorted, whole), trace: pack(thinned, step), stride };
}

/** A power of ten, so that a rounded return reads as one: 0.01 for most stocks. */
function returnStep(values: Float64Array): number {
  const present = values.filter((value) => !Number.isNaN(value));
  const size = present.reduce((sum, value) => sum + Math.abs(value), 0) / present.length;
  return Math.min(0.01, 10 ** Math.floor(Math.log10(size / 25)));
}

/** `values` are the series' returns or counts, with stale prices missing. */
export function seriesView({ series, settings, panel }: Fit, index: number, values: Float64Array): SeriesView {
  const { name, parameters, volatility, jumpProbability, intensity } = series[index];
  const jumps: { row: number; probability: number }[] = [];
  jumpProbability?.forEach((probability, row) => {
    if (probability > JUMP_THRESHOLD) jumps.push({ row, probability: Math.round(1000 * probability) / 1000 });
  });
  return {
    name,
    values: pack(values, panel.kind === "counts" ? 1 : returnStep(values)),
    jumps,
    volatility: volatility && {
      mean: pack(volatility.mean, FINE_STEP, true),
      lower: pack(volatility.lower, COARSE_STEP, true),
      upper: pack(volatility.upper, COARSE_STEP, true),
    },
    intensity: panel.kind === "counts" && intensity ? pack(intensity, COARSE_STEP, true) : null,
    parameters: Object.entries(parameters).map(([key, parameter]) => [
      key as ParameterName,
      drawsView(parameter, settings.chains, key === "jump_count"),
    ]),
    sizePriors: jumpSizePriors(settings.priors, values),
  };
}
