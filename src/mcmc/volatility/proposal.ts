import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { PathWithPrecision, Series, VolatilityParameters } from "../series.js";

/** A proposed path and parameters. */
export class Proposal implements PathWithPrecision {
  readonly parameters: VolatilityParameters = {
    level: 0.5,
    persistence: 0.5,
    sigma: 0.5,
    freedom: Infinity,
    correlation: 0.5,
  };
  readonly path: Doubles;
  readonly precision: Doubles;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
  ) {
    this.path = kernel.doubles(capacity);
    this.precision = kernel.doubles(capacity);
  }

  /** Starts from the series' own parameters, and gives them to be changed. */
  start({ state }: Series): VolatilityParameters {
    copyParameters(state.volatility, this.parameters);
    return this.parameters;
  }

  /** Works the precisions out from the path. */
  complete({ size }: Series): this {
    this.kernel.call.vectorExp(size, this.path.at, -1, this.precision.at);
    return this;
  }

  accept({ size, path, precision, state }: Series): void {
    copyParameters(this.parameters, state.volatility);
    path.copyFrom(this.path, size);
    precision.copyFrom(this.precision, size);
  }
}

function copyParameters(source: VolatilityParameters, target: VolatilityParameters): void {
  target.level = source.level;
  target.persistence = source.persistence;
  target.sigma = source.sigma;
  target.freedom = source.freedom;
  target.correlation = source.correlation;
}
