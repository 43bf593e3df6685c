import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles, Integers, Singles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import { pathSize } from "../gaussian-path.js";
import type { Series } from "../series.js";
import { derivativeLimit, type Evidence, type Wanted } from "./evidence.js";

/** The doubles from the start of one factor's path to the next: the path, and a pair that kernels may run into. */
export function factorStride(rows: number): number {
  return pathSize(rows) + 2;
}

/** F, factor by factor, and each series' b and loadings, series by series. */
export interface FactorPoint {
  readonly paths: Float64Array;
  readonly coefficients: Float64Array;
}

/** The log-likelihood of each series at a `FactorPoint`, and the derivatives of their sum, laid out as the point is. */
export interface FactorLikelihood extends FactorPoint {
  readonly values: Float64Array;
}

/** Equations (3.5) and (3.6) for the series of one thread: their intensities, and the likelihood of b, W and F. */
export class Intensities {
  /** s(y) = λ/λ* and Δλ on each day of the series being swept. */
  readonly shares: Doubles;
  readonly rates: Doubles;
  private readonly stride: number;
  private readonly paths: Doubles;
  private readonly planes: Singles;
  private readonly derivativePlanes: Integers;
  private readonly gathered: Singles;
  private readonly derivatives: Singles;
  private readonly own: Doubles;
  private readonly logits: Doubles;
  private readonly pathDerivatives: Doubles;
  private readonly coefficientDerivatives: Doubles;
  private readonly values: Float64Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly settings: Settings,
    rows: number,
    private readonly members: readonly { readonly series: Series; readonly evidence: Evidence }[],
  ) {
    const { factors } = settings;
    const stride = factorStride(rows);
    const padded = factors + (factors & 1);
    this.stride = stride;
    this.shares = kernel.doubles(stride);
    this.rates = kernel.doubles(stride);
    this.paths = kernel.doubles(padded * stride);
    this.planes = kernel.singles(padded * stride);
    this.derivativePlanes = kernel.integers(padded * stride);
    this.own = kernel.doubles(1 + padded);
    this.logits = kernel.doubles(Math.max(...members.map(({ evidence }) => evidence.days.length)));
    this.gathered = kernel.singles(padded * this.logits.length);
    this.derivatives = kernel.singles(this.logits.length);
    this.pathDerivatives = kernel.doubles(factors * stride);
    this.coefficientDerivatives = kernel.doubles(members.length * (factors + 1));
    this.values = new Float64Array(members.length);
  }

  setPaths({ paths }: FactorPoint): void {
    this.paths.values.set(paths);
  }

  /** Fills `shares` and `rates` for the series at `index`. */
  update(index: number, point: FactorPoint): void {
    const { size, data, increments } = this.members[index].series;
    const { factors, priors } = this.settings;
    this.select(index, point);
    this.kernel.call.intensities(
      size,
      factors,
      this.paths.from(data.firstRow),
      this.stride,
      this.own.at,
      priors.maxIntensity,
      increments.at,
      this.shares.at,
      this.rates.at,
    );
  }

  /** The log-likelihood of the series at `index` under other coefficients than the point's. */
  logLikelihood(index: number, coefficients: Float64Array): number {
    this.own.values.set(coefficients);
    return this.selectedValue(index);
  }

  /** What was not wanted is stale, and the rest holds until the next call. */
  evaluate(point: FactorPoint, wanted: Wanted): FactorLikelihood {
    const { call } = this.kernel;
    const { factors } = this.settings;
    const { stride, paths, planes, derivativePlanes, own, gathered, derivatives, members } = this;
    // A power of two, so that sums of its multiples are exact. It leaves room for weights up to 32.
    const unit = derivativeLimit(this.settings) / 2 ** 17;
    this.setPaths(point);
    call.toPlanes(stride, factors, paths.at, planes.at);
    derivativePlanes.values.fill(0);
    for (let index = 0; index < members.length; index++) {
      const { series, evidence } = members[index];
      const { length, days } = evidence;
      const { firstRow } = series.data;
      this.select(index, point);
      if (wanted === "value" || wanted === "both") this.values[index] = this.selectedValue(index);
      if (wanted === "value") continue;
      call.gatherLogits(
        length,
        days.at,
        factors,
        planes.from(2 * firstRow),
        stride,
        own.at,
        gathered.at,
        derivatives.at,
      );
      evidence.differentiate(derivatives, wanted === "curvature");
      if (wanted === "curvature") for (let k = 1; k <= factors; k++) own.values[k] **= 2;
      const output = this.coefficientDerivatives.from(index * (factors + 1));
      call.spreadDerivatives(
        length,
        days.at,
        derivatives.at,
        factors,
        gathered.at,
        stride,
        own.at,
        unit,
        derivativePlanes.from(2 * firstRow),
        output,
      );
    }
    call.fromPlanes(stride, factors, derivativePlanes.at, unit, this.pathDerivatives.at);
    return {
      values: this.values,
      paths: this.pathDerivatives.values,
      coefficients: this.coefficientDerivatives.values,
    };
  }

  private selectedValue(index: number): number {
    const { series, evidence } = this.members[index];
    const paths = this.paths.from(series.data.firstRow);
    this.kernel.call.entryLogits(
      evidence.length,
      evidence.days.at,
      this.settings.factors,
      paths,
      this.stride,
      this.own.at,
      this.logits.at,
    );
    return evidence.value(this.logits);
  }

  private select(index: number, { coefficients }: FactorPoint): void {
    const width = this.settings.factors + 1;
    const own = this.own.values;
    for (let k = 0; k < width; k++) own[k] = coefficients[index * width + k];
  }
}
