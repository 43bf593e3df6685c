import { mean, variance } from "../mcmc/averages.js";
import type { Pool } from "../parallel/pool.js";
import { type AnnealingOutput, annealingTask, type Block } from "./annealing-task.js";
import type { Day } from "./days.js";
import { FactorCloud } from "./factor-cloud.js";
import { cloudInFrame, type FactorModel } from "./factor-model.js";
import { type Filter, type FilterRun, type FilterState, hasCollapsed, type SeriesStep, type Step } from "./filter.js";
import { drawOf, type ForecastModel } from "./model.js";
import { type Workspace, widened } from "./workspace.js";

/** Particles in one task. The blocks, not the threads, name the random streams. */
const BLOCK_SIZE = 64;

export interface AnnealingRun extends FilterRun {
  /** Sweeps after each day. */
  readonly moves: number;
  /** The number of latest days that they move. */
  readonly moveDays: number;
}

/** An array of `rows` rows with a value for each particle of a block. */
function table(
  rows: number,
  particles: readonly number[],
  value: (row: number, particle: number) => number,
): Float64Array {
  const size = particles.length;
  return new Float64Array(rows * size).map((_, at) => value(Math.floor(at / size), particles[at % size]));
}

/**
 * Annealed importance sampling (Algorithm 5). Each particle keeps the intercepts, loadings and α of its draw, is never
 * resampled, and has one weight for each series. The moves cover the latest days only, so a day's cost does not grow with
 * the history. While they reach back to the fit, its draws of h are taken as normal.
 */
export class AnnealedFilter implements Filter {
  private blocks: Block[] = [];
  private window: Day[] = [];
  private spreads: Float64Array;
  private readonly draws: number[];
  private readonly cloud: FactorCloud;

  /** `state` holds equally weighted particles at the end of the sample. */
  constructor(
    private readonly space: Workspace,
    private readonly model: ForecastModel & { readonly factors: FactorModel },
    private readonly run: AnnealingRun,
    private readonly pool: Pool,
    public state: FilterState,
  ) {
    const {
      count,
      draws: { alpha, last, coefficients },
    } = model.factors;
    const { clouds } = state;
    const draws = Array.from({ length: run.particles }, (_, s) => drawOf(s, run.particles, last[0].length));
    const centres = clouds.map(({ nodes }) => mean(nodes));
    const allCoefficients = coefficients.flat();
    this.draws = draws;
    this.spreads = Float64Array.from(clouds, ({ nodes }) => Math.sqrt(variance(nodes)));
    this.cloud = new FactorCloud(space, model.factors, run.particles);
    for (let first = 0; first < run.particles; first += BLOCK_SIZE) {
      const particles = [...draws.keys()].slice(first, first + BLOCK_SIZE);
      this.blocks.push({
        bases: table(clouds.length, particles, (i) => centres[i]),
        shocks: new Float32Array(
          table(clouds.length, particles, (i, s) => (clouds[i].nodes[s] - centres[i]) / this.spreads[i]),
        ),
        factors: table(count, particles, (k, s) => last[k][draws[s]]),
        alpha: table(count, particles, (k, s) => alpha[k][draws[s]]),
        coefficients: new Float32Array(
          table(allCoefficients.length, particles, (row, s) => allCoefficients[row][draws[s]]),
        ),
      });
    }
  }

  async observe(day: Day): Promise<Step> {
    const outputs = await this.annealBlocks(day);
    const { space, cloud, model } = this;
    const { particles } = this.run;
    const gathered = (part: Exclude<keyof AnnealingOutput, "block">, series: number): Float64Array => {
      const all = new Float64Array(particles);
      for (const [index, output] of outputs.entries()) {
        const size = output[part].length / model.series.length;
        all.set(output[part].subarray(series * size, (series + 1) * size), index * BLOCK_SIZE);
      }
      return all;
    };
    const steps: (SeriesStep | null)[] = [];
    const clouds = this.state.clouds.map(({ logWeights }, series) => {
      const nodes = gathered("nextNodes", series);
      if (Number.isNaN(day.values[series])) {
        steps.push(null);
        return { nodes, logWeights };
      }
      cloud.shares.values.set(gathered("shares", series));
      const counts = cloud.counts(cloud.shares, model.countLaw(day.increments[series]).start, 1, logWeights);
      const updated = gathered("logWeights", series).map((logWeight, s) => logWeight + logWeights[s]);
      space.logWeights.values.set(updated);
      const logScore = space.normalise(particles);
      const ess = space.effectiveSize(particles);
      steps.push({
        cloud: widened({ nodes: gathered("nodes", series), logWeights }, day.spans[series]),
        counts,
        logScore,
        ess,
        collapsed: hasCollapsed(ess, particles),
      });
      return { nodes, logWeights: updated.map((logWeight) => logWeight - logScore) };
    });
    const factors = cloudInFrame(model.factors, this.draws, (k, s) => {
      const { factors, alpha } = this.blocks[Math.floor(s / BLOCK_SIZE)];
      return factors[factors.length - alpha.length + (k * alpha.length) / model.factors.count + (s % BLOCK_SIZE)];
    });
    this.state = { clouds, factors };
    return { series: steps, jointLogScore: NaN };
  }

  private async annealBlocks(day: Day): Promise<AnnealingOutput[]> {
    const { model, spreads } = this;
    const { moves, moveDays, stream } = this.run;
    const window = [...this.window, day];
    const byCell = (of: (day: Day, series: number) => number): Float64Array =>
      Float64Array.from(model.series.flatMap((_, series) => window.map((one) => of(one, series))));
    const shared = {
      parameters: Float64Array.from(
        model.series.flatMap((one) => [one.level, one.phi, one.sigma, one.rho, one.jumpMean, one.jumpVariance]),
      ),
      spreads,
      values: byCell(({ values }, series) => values[series]),
      spans: byCell(({ spans }, series) => spans[series]),
      most: byCell(({ increments }, series) => model.countLaw(increments[series]).start),
      moves,
      slide: window.length >= moveDays,
    };
    const outputs = await Promise.all(
      this.blocks.map((block, index) =>
        this.pool.run(annealingTask, () => ({ ...shared, block, stream: [...stream, "annealing", index, day.row] })),
      ),
    );
    this.blocks = outputs.map(({ block }) => block);
    this.window = shared.slide ? window.slice(1) : window;
    if (shared.slide) this.spreads = new Float64Array(spreads.length);
    return outputs;
  }
}
