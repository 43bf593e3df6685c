import { Frame } from "../mcmc/factors/frame.js";
import type { FactorResult } from "../mcmc/factors/record.js";
import { endStateDraws } from "../mcmc/rounds.js";
import type { Settings } from "../model/settings.js";
import { summarise } from "./diagnostics.js";
import type { Band, EndStates, FactorFit } from "./fit.js";
import { BAND_WIDTH } from "./pool-series.js";

/** One end state, with its factors in descending order of α. */
interface EndState {
  readonly factors: Float64Array;
  readonly coefficients: Float64Array;
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The factors of one draw, from the most persistent down. */
function order({ persistence }: FactorResult, factors: number, draw: number): number[] {
  return range(factors).sort((a, b) => persistence[draw * factors + b] - persistence[draw * factors + a]);
}

function sortedEndStates(settings: Settings, chains: readonly FactorResult[]): EndState[] {
  const { factors } = settings;
  const width = factors + 1;
  return chains.flatMap((chain) =>
    endStateDraws(settings).map((draw, place) => {
      const sorted = order(chain, factors, draw);
      const start = place * chain.loadings.length;
      return {
        factors: Float64Array.from(sorted, (k) => chain.lastFactors[place * factors + k]),
        coefficients: chain.loadings.map(
          (_, i) => chain.coefficients[start + i - (i % width) + (i % width && sorted[(i % width) - 1] + 1)],
        ),
      };
    }),
  );
}

/** The mean of the sorted loadings with their signs matched, turned so that each factor's loadings add up to a positive number. */
function commonLoadings(factors: number, states: readonly EndState[]): Float64Array {
  const sums = new Float64Array(states[0].coefficients.length);
  for (let k = 1; k <= factors; k++) {
    const places = range(sums.length / (factors + 1)).map((series) => series * (factors + 1) + k);
    for (const { coefficients } of states) {
      const sign = Math.sign(places.reduce((overlap, i) => overlap + sums[i] * coefficients[i], 0)) || 1;
      for (const i of places) sums[i] += sign * coefficients[i];
    }
    const sign = Math.sign(places.reduce((total, i) => total + sums[i], 0)) || 1;
    for (const i of places) sums[i] *= sign / states.length;
  }
  return sums;
}

/** Pools the chains' factors. Each chain has its own frame, so each is first turned to one that follows the order of α. */
export function poolFactors(
  settings: Settings,
  rows: number,
  chains: readonly FactorResult[],
): { fit: FactorFit } & Pick<EndStates, "factors" | "loadings"> {
  const { factors, draws } = settings;
  const width = factors + 1;
  const seriesCount = chains[0].loadings.length / width;
  const states = sortedEndStates(settings, chains);
  const frame = new Frame(factors, commonLoadings(factors, states));
  const loadings = new Float64Array(seriesCount * width);
  const means = range(factors).map(() => new Float64Array(rows));
  const squares = range(factors).map(() => new Float64Array(rows));
  for (const [index, chain] of chains.entries()) {
    frame.align(chain.loadings);
    frame.blend(chain.loadings, 1 / (index + 1), loadings);
    for (let j = 0; j < factors; j++) {
      for (let k = 0; k < factors; k++) {
        const weight = frame.rotation[k * factors + j] / (draws * chains.length);
        for (let t = 0; t < rows; t++) means[j][t] += weight * chain.sums[k][t];
        for (let l = 0; l < factors; l++) {
          for (let t = 0; t < rows; t++)
            squares[j][t] += weight * frame.rotation[l * factors + j] * chain.products[k * factors + l][t];
        }
      }
    }
  }
  const band = (j: number): Band => {
    const edge = (side: number): Float32Array =>
      Float32Array.from(
        means[j],
        (mean, t) => mean + side * BAND_WIDTH * Math.sqrt(Math.max(squares[j][t] - mean * mean, 0)),
      );
    return { mean: edge(0), lower: edge(-1), upper: edge(1) };
  };
  const sortedDraws = chains.flatMap((chain) =>
    range(draws).map((draw) => order(chain, factors, draw).map((k) => chain.persistence[draw * factors + k])),
  );
  return {
    fit: {
      alpha: range(factors).map((k) =>
        summarise(
          Float32Array.from(sortedDraws, (draw) => draw[k]),
          chains.length,
        ),
      ),
      paths: range(factors).map(band),
      loadings: range(factors).map((k) =>
        Float32Array.from(range(seriesCount), (series) => loadings[series * width + 1 + k]),
      ),
    },
    factors: range(factors).map((k) => Float32Array.from(states, (state) => state.factors[k])),
    loadings: range(seriesCount).map((series) =>
      range(factors).map((k) => Float32Array.from(states, (state) => state.coefficients[series * width + 1 + k])),
    ),
  };
}
