import type { Doubles } from "../../kernel/memory.js";
import { pathSize } from "../gaussian-path.js";
import { endStateDraws } from "../rounds.js";
import type { FactorContext } from "./context.js";
import { FactorPaths } from "./state.js";

/** What one chain found for the factors. */
export interface FactorResult {
  /** Draw by draw: each factor's α, and each series' b. */
  readonly persistence: Float32Array;
  readonly intercepts: Float32Array;
  /** For each of `endStateDraws`: F on the last row, and all coefficients. */
  readonly lastFactors: Float32Array;
  readonly coefficients: Float32Array;
  /** In the chain's own frame: the mean loadings, laid out as coefficients; Σ F for each factor; and Σ F F for each pair. */
  readonly loadings: Float64Array;
  readonly sums: readonly Float64Array[];
  readonly products: readonly Float64Array[];
  /** For each half of the chain and each row, the sum and the sum of squares of the panel's total of λ/λ*. */
  readonly shareSums: readonly Float64Array[];
  readonly shareSquares: readonly Float64Array[];
}

/** The factors' kept draws. */
export class FactorRecord {
  readonly kept: Omit<FactorResult, "sums" | "products"> & { readonly sums: Doubles[]; readonly products: Doubles[] };
  private readonly endStates: Map<number, number>;
  private readonly aligned: FactorPaths;

  constructor(private readonly context: FactorContext) {
    const { kernel, settings, rows, seriesCount, current } = context;
    const { factors, draws } = settings;
    const byDay = (count: number): Doubles[] => Array.from({ length: count }, () => kernel.doubles(pathSize(rows)));
    this.endStates = new Map(endStateDraws(settings).map((draw, place) => [draw, place]));
    this.aligned = new FactorPaths(kernel, factors, rows);
    this.kept = {
      persistence: new Float32Array(draws * factors),
      intercepts: new Float32Array(draws * seriesCount),
      lastFactors: new Float32Array(this.endStates.size * factors),
      coefficients: new Float32Array(this.endStates.size * current.coefficients.length),
      loadings: new Float64Array(current.coefficients.length),
      sums: byDay(factors),
      products: byDay(factors * factors),
      shareSums: [new Float64Array(rows), new Float64Array(rows)],
      shareSquares: [new Float64Array(rows), new Float64Array(rows)],
    };
  }

  add(draw: number, shareTotals: Float64Array): void {
    const { kernel, settings, rows, seriesCount, current, frame } = this.context;
    const { factors } = settings;
    const { kept, aligned } = this;
    const size = pathSize(rows);
    kept.persistence.set(current.persistence, draw * factors);
    for (let i = 0; i < seriesCount; i++)
      kept.intercepts[draw * seriesCount + i] = current.coefficients[i * (factors + 1)];
    const place = this.endStates.get(draw);
    if (place !== undefined) {
      kept.coefficients.set(current.coefficients, place * current.coefficients.length);
      for (let k = 0; k < factors; k++) kept.lastFactors[place * factors + k] = current.paths.each[k].values[rows - 1];
    }

    frame.align(current.coefficients);
    frame.blend(current.coefficients, 1 / (draw + 1), kept.loadings);
    for (let j = 0; j < factors; j++) {
      const { at } = aligned.each[j];
      for (let k = 0; k < factors; k++) {
        kernel.call.combine(
          size,
          k === 0 ? 0 : 1,
          at,
          frame.rotation[k * factors + j],
          current.paths.each[k].at,
          0,
          at,
        );
      }
      kernel.call.combine(size, 1, kept.sums[j].at, 1, at, 0, kept.sums[j].at);
      for (let k = 0; k <= j; k++)
        kernel.call.addProducts(size, at, aligned.each[k].at, kept.products[j * factors + k].at);
    }

    const half = 2 * draw < settings.draws ? 0 : 1;
    for (let t = 0; t < rows; t++) {
      kept.shareSums[half][t] += shareTotals[t];
      kept.shareSquares[half][t] += shareTotals[t] ** 2;
    }
  }

  result(): FactorResult {
    const { factors } = this.context.settings;
    const { sums, products } = this.kept;
    const lowerTriangle = (cell: number): number =>
      Math.max(cell, (cell % factors) * factors + Math.floor(cell / factors));
    return {
      ...this.kept,
      sums: sums.map(({ values }) => values.slice()),
      products: products.map((_, cell) => products[lowerTriangle(cell)].values.slice()),
    };
  }
}
