import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import type { Noise } from "../../parts/jumps/noise.js";
import type { PathWithPrecision } from "../../parts/likelihood.js";
import type { NormalLikelihood } from "../../parts/normal/likelihood.js";
import { logGammaOfLog, logNormal } from "../densities.js";
import { drawFromMixture, type FittedProposal, logMixture } from "../fitted-proposal.js";
import { GaussianPath, TridiagonalSystem } from "../gaussian-path.js";
import type { Series } from "../series.js";
import { Proposal } from "../volatility/proposal.js";
import type { VolatilityTarget } from "../volatility/target.js";
import { rotationTo, turnLoadings } from "./frame.js";
import type { FactorPoint, Intensities } from "./intensities.js";
import { logCoefficientPrior } from "./state.js";

/** A leap sums over up to this many jumps a day, so it is not made from a state with more. */
export const MOST_COUNT = 2;
/** A series' place is μ, atanh φ, log σ, μ_ξ and log σ²_ξ, and from here on b and W. */
const COEFFICIENTS = 5;

/** With more factors the scouts' few draws would not tell where to leap to. */
const MOST_FACTORS = 6;

/** A leap moves all of a series' parameters, so none may be held. */
export const canLeap = ({ factors, priors }: Settings): boolean =>
  factors <= MOST_FACTORS &&
  [priors.mu, priors.phi, priors.sigmaSquared, priors.jumpMean, priors.jumpVariance, priors.intercept].every(
    ({ fixed }) => fixed === undefined,
  );

export const placeOf = (mu: number, phi: number, sigma: number, jumpMean: number, jumpVariance: number): number[] => [
  mu,
  Math.atanh(phi),
  Math.log(sigma),
  jumpMean,
  Math.log(jumpVariance),
];

/**
 * A move between a series' modes, such as jumps with the market's falls and jumps with its rises. It proposes all the series'
 * parameters at once, from the `regions` in which the scouts found them. The counts are integrated out, and the path follows as in
 * `WhitenedVolatility`, with a reference that counts each day by its chance of having no jump under those parameters.
 */
export class Leap {
  private readonly gaussian: GaussianPath;
  private readonly proposal: Proposal;
  private readonly white: Doubles;
  private readonly scratch: Doubles;
  /** From the current factors to those for which the regions hold. It depends on F alone, which a leap leaves as it is. */
  private rotation = new Float64Array(0);

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
    private readonly settings: Settings,
    private readonly target: VolatilityTarget<Series>,
    private readonly noise: Noise,
    private readonly intensities: Intensities,
    private readonly referencePaths: Float64Array,
  ) {
    this.gaussian = new GaussianPath(kernel, capacity, new TridiagonalSystem(kernel, capacity));
    this.proposal = new Proposal(kernel, capacity, target.likelihood.extras);
    this.white = kernel.doubles(capacity);
    this.scratch = kernel.doubles(capacity);
  }

  setPaths({ paths }: FactorPoint): void {
    this.rotation = rotationTo(this.referencePaths, paths, this.settings.factors);
  }

  /** Changes the series, and its coefficients in `point`. The counts must be drawn again afterwards, whether it moved or not. */
  update(series: Series, anchor: PathWithPrecision, index: number, point: FactorPoint, tries: number): void {
    const { gaussian, proposal, white, scratch, noise, intensities, target, rotation } = this;
    const { size, state, random, data } = series;
    const { factors, priors } = this.settings;
    const { call } = this.kernel;
    const regions = data.start?.regions as readonly FittedProposal[];
    const likelihood = target.likelihood as NormalLikelihood;
    const coefficients = point.coefficients.subarray(index * (factors + 1), (index + 1) * (factors + 1));
    const parameters = proposal.start(series);
    const { level, persistence, sigma } = parameters;
    const place = Float64Array.of(
      ...placeOf(level, persistence, sigma, state.jumpMean, state.jumpVariance),
      ...turnLoadings(coefficients, rotation),
    );
    let { jumpMean, jumpVariance } = state;

    /** The log-likelihood of a path. It leaves each day's chance of no jump in `scratch`. */
    const weigh = ({ path, precision }: PathWithPrecision): number => {
      noise.update({ ...series, parameters, path, precision });
      const { residual, precision: sharpness } = noise;
      return call.sumOverCounts(
        size,
        residual.at,
        sharpness.at,
        intensities.rates.at,
        jumpMean,
        jumpVariance,
        MOST_COUNT,
        scratch.at,
      );
    };
    const setReference = (): void => {
      intensities.update(index, point);
      weigh(anchor);
      likelihood.prepareByChance(series, scratch);
      likelihood.approximate(series, anchor);
      likelihood.condition(series, anchor, parameters, gaussian);
    };
    /** The log density of the place and the whitened path, less that of proposing the place. */
    const logWeight = (at: PathWithPrecision): number =>
      target.logPathPrior(size, parameters, at.path, scratch, weigh(at)) -
      gaussian.logDeterminant +
      target.logPrior(parameters) +
      logNormal(jumpMean, data.sizePriors.mean) +
      logGammaOfLog(1 / jumpVariance, data.sizePriors.variance.shape, data.sizePriors.variance.scale) +
      logCoefficientPrior(priors, coefficients, 0, factors + 1) -
      logMixture(regions, place);

    setReference();
    gaussian.whiten(series.path, white);
    let current = logWeight(series);
    for (let tried = 0; tried < tries; tried++) {
      const before = coefficients.slice();
      drawFromMixture(regions, random, place);
      parameters.level = place[0];
      parameters.persistence = Math.tanh(place[1]);
      parameters.sigma = Math.exp(place[2]);
      jumpMean = place[3];
      jumpVariance = Math.exp(place[4]);
      coefficients.set(turnLoadings(place.subarray(COEFFICIENTS), rotation, true));
      setReference();
      gaussian.color(white, proposal.path);
      const proposed = logWeight(proposal.complete(series));
      if (random.accepts(proposed - current)) {
        proposal.accept(series);
        state.jumpMean = jumpMean;
        state.jumpVariance = jumpVariance;
        current = proposed;
      } else coefficients.set(before);
    }
    intensities.update(index, point);
  }
}
