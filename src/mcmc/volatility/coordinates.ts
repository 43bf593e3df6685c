import type { Settings } from "../../model/settings.js";
import { levelInformation } from "../gaussian-path.js";
import type { VolatilityParameters } from "../series.js";
import { pathOffset } from "./target.js";

/**
 * Coordinates in which the posterior of θ is close to normal: (m, atanh φ, log σ), then log(ν − 2) or atanh ρ.
 *
 * The data pin μ down less and less as φ nears 1, which makes a funnel. So m is μ standardised by what its mean and
 * standard deviation would be given φ and σ, were the path's average `pathMean` seen with noise of variance 2/size.
 */
export class Coordinates {
  readonly dimension: number;
  private size = 0;
  private pathMean = 0;
  private centre = 0;
  private spread = 0;

  constructor(private readonly settings: Settings) {
    this.dimension = settings.model === "svt" || settings.leverage ? 4 : 3;
  }

  setSeries(size: number, pathMean: number): void {
    this.size = size;
    this.pathMean = pathMean;
  }

  /** Returns the log Jacobian, log dμ/dm. */
  fromParameters(parameters: VolatilityParameters, point: Float64Array): number {
    this.standardise(parameters);
    point[0] = (parameters.level - this.centre) / this.spread;
    point[1] = Math.atanh(parameters.persistence);
    point[2] = Math.log(parameters.sigma);
    if (this.settings.model === "svt") point[3] = Math.log(parameters.freedom - 2);
    if (this.settings.leverage) point[3] = Math.atanh(parameters.correlation);
    return Math.log(this.spread);
  }

  /** Returns the log Jacobian, log dμ/dm. */
  toParameters(point: Float64Array, parameters: VolatilityParameters): number {
    parameters.persistence = Math.tanh(point[1]);
    parameters.sigma = Math.exp(point[2]);
    parameters.freedom = this.settings.model === "svt" ? 2 + Math.exp(point[3]) : Infinity;
    parameters.correlation = this.settings.leverage ? Math.tanh(point[3]) : 0;
    this.standardise(parameters);
    parameters.level = this.centre + this.spread * point[0];
    return Math.log(this.spread);
  }

  private standardise(parameters: VolatilityParameters): void {
    const { mean, variance } = this.settings.priors.mu;
    const information =
      1 / (parameters.sigma ** 2 / levelInformation(this.size, parameters.persistence) + 2 / this.size);
    const precision = 1 / variance + information;
    this.centre = ((mean - pathOffset(parameters)) / variance + information * this.pathMean) / precision;
    this.spread = 1 / Math.sqrt(precision);
  }
}
