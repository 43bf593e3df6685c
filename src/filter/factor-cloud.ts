import type { Doubles } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import { poissonLaw } from "../parts/part.js";
import { normalQuantile } from "../posterior/normal-quantile.js";
import { probabilitiesOf } from "./counts.js";
import type { FactorModel } from "./factor-model.js";
import { take, type Workspace } from "./workspace.js";

const MOVES_PER_STAGE = 3;
const CENTRES_OFFERED = 16;
const MOST_STAGES = 100;

/** What one series' return says of its count. */
export interface CountEvidence {
  readonly series: number;
  /** Δλ*. */
  readonly most: number;
  /** log p(r | n) for n = 0, 1, … */
  readonly evidence: readonly number[];
}

/** p(r | F) = e^scale e^(−most u) Σ coefficient_n uⁿ, at the share u = λ/λ*. */
interface Polynomial extends CountEvidence {
  readonly scale: number;
  readonly coefficients: readonly number[];
}

function polynomial(one: CountEvidence): Polynomial {
  let logFactor = 0;
  const logs = one.evidence.map((logDensity, n) => {
    if (n > 0) logFactor += Math.log(one.most / n);
    return logDensity + logFactor;
  });
  const scale = Math.max(...logs);
  return { ...one, scale, coefficients: logs.map((value) => Math.exp(value - scale)) };
}

/** Particles in a day's update: F, the mean AF that it was drawn about, and log p(R | F). */
interface Swarm {
  readonly points: Float64Array;
  readonly centres: Float64Array;
  readonly logLikelihoods: Float64Array;
}

/**
 * The steps of the factors' particle filter. A cloud is a plain array of equally weighted particles, one factor after
 * another. Each series' intercept and loadings are integrated out of its intensity, under their posterior.
 */
export class FactorCloud {
  private readonly points: Doubles;
  private readonly moments: Doubles[];
  private readonly likelihoods: Doubles;
  private readonly totals: Doubles;
  private readonly terms: Doubles;
  /** One series' λ/λ* under each particle. */
  readonly shares: Doubles;

  constructor(
    private readonly space: Workspace,
    private readonly model: FactorModel,
    readonly size: number,
  ) {
    const { kernel } = space;
    this.points = kernel.doubles(model.count * size);
    this.moments = model.moments.map((moments) => kernel.copyOf(moments));
    [this.likelihoods, this.totals, this.terms, this.shares] = [0, 1, 2, 3].map(() => kernel.doubles(size));
  }

  /** The next day's factors, AF + E, and makes them the ones that `setShares` sees. Each factor's shocks are stratified. */
  propagate(cloud: Float64Array, random: Random): Pick<Swarm, "points" | "centres"> {
    const { size } = this;
    const { count, transition } = this.model;
    const centres = new Float64Array(cloud.length);
    const points = new Float64Array(cloud.length);
    for (let k = 0; k < count; k++) {
      const shocks = points.subarray(k * size, (k + 1) * size);
      for (let s = 0; s < size; s++) {
        for (let l = 0; l < count; l++) centres[k * size + s] += transition[k * count + l] * cloud[l * size + s];
        const place = Math.floor(random.uniform() * (s + 1));
        shocks[s] = shocks[place];
        shocks[place] = -normalQuantile((s + random.uniform()) / size);
      }
      for (let s = 0; s < size; s++) shocks[s] += centres[k * size + s];
    }
    this.points.values.set(points);
    return { points, centres };
  }

  setShares(series: number): void {
    this.space.call.meanShares(this.size, this.model.count, this.points.at, this.moments[series].at, this.shares.at);
  }

  /** The distribution of a count that is Poisson(most × share), over the particles. At least `least` terms are given. */
  counts(shares: Doubles, most: number, least = 1, logWeights?: Float64Array): Float64Array {
    if (logWeights) this.terms.values.set(logWeights.map(Math.exp));
    else this.terms.values.fill(1 / this.size);
    return this.mixCounts(shares, most, probabilitiesOf(poissonLaw(most), least).length);
  }

  /**
   * Takes in a day. For each series it gives P(n) before the day, and P(n) given the other series' returns of the day,
   * by which its volatility is then updated: with its own return in the weights, that return would count twice.
   */
  observe(cloud: Float64Array, day: readonly CountEvidence[], random: Random) {
    const { space, size, shares, likelihoods, terms } = this;
    const polynomials = day.map(polynomial);
    const { points, centres } = this.propagate(cloud, random);
    const before: Float64Array[] = [];
    const logLikelihoods = this.logLikelihoods(points, polynomials, ({ most, evidence }) =>
      before.push(this.counts(shares, most, evidence.length)),
    );
    const { swarm, logEvidence } = this.temper({ points, centres, logLikelihoods }, polynomials, random);
    this.points.values.set(swarm.points);
    const others = polynomials.map((one) => {
      this.setLikelihoods(one);
      space.call.divide(size, space.weights.at, likelihoods.at, terms.at);
      space.call.combine(size, 1 / space.call.sum(size, terms.at), terms.at, 0, terms.at, 0, terms.at);
      return this.mixCounts(shares, one.most, one.evidence.length);
    });
    return {
      before,
      others,
      ess: space.effectiveSize(size),
      logEvidence: polynomials.reduce((sum, { scale }) => sum + scale, logEvidence),
      next: pick(swarm.points, space.resample(size, random.uniform())),
    };
  }

  private mixCounts(shares: Doubles, most: number, terms: number): Float64Array {
    const output = this.space.byCount(terms);
    this.space.call.countProbabilities(this.size, shares.at, most, this.terms.at, terms, output.at);
    return take(output, terms);
  }

  private setLikelihoods({ series, most, coefficients }: Polynomial): void {
    const list = this.space.byCount(coefficients.length);
    list.values.set(coefficients);
    this.setShares(series);
    this.space.call.mixOverCounts(this.size, this.shares.at, most, coefficients.length, list.at, this.likelihoods.at);
  }

  private logLikelihoods(
    points: Float64Array,
    day: readonly Polynomial[],
    each?: (one: Polynomial) => void,
  ): Float64Array {
    const { size, totals, likelihoods } = this;
    const { call } = this.space;
    this.points.values.set(points);
    totals.values.fill(0);
    for (const one of day) {
      this.setLikelihoods(one);
      call.vectorLog(size, likelihoods.at, likelihoods.at);
      call.combine(size, 1, totals.at, 1, likelihoods.at, 0, totals.at);
      each?.(one);
    }
    return take(totals, size);
  }

  /**
   * Raises the likelihood's power from 0 to 1 in steps that each keep half the particles effective, and moves the
   * particles between steps. An ordinary day takes one step, a crash a dozen. The last weights stay in the workspace.
   */
  private temper(start: Swarm, day: readonly Polynomial[], random: Random): { swarm: Swarm; logEvidence: number } {
    const { space, size } = this;
    let swarm = start;
    let logEvidence = 0;
    for (let stage = 1, left = 1; ; stage++) {
      let step = left / 0.8;
      let logTotal: number;
      do {
        step = Math.min(left, step * 0.8);
        this.totals.values.set(swarm.logLikelihoods);
        space.call.combine(size, step, this.totals.at, 0, this.totals.at, 0, space.logWeights.at);
        logTotal = space.normalise(size);
      } while (stage < MOST_STAGES && space.effectiveSize(size) < size / 2);
      logEvidence += logTotal - Math.log(size);
      left -= step;
      if (left < 1e-12) return { swarm, logEvidence };
      const ancestors = space.resample(size, random.uniform());
      const [points, centres, logLikelihoods] = [swarm.points, swarm.centres, swarm.logLikelihoods].map((all) =>
        pick(all, ancestors),
      );
      swarm = { points, centres, logLikelihoods };
      for (let move = 0; move < MOVES_PER_STAGE; move++) this.move(swarm, start.centres, 1 - left, day, random);
    }
  }

  /**
   * Metropolis steps for the target N(F | centre, I) p(R | F)^power. Each particle is offered other particles of yesterday as its
   * centre. Then F is offered a step along the gap between two particles, which follows the cloud's shape.
   */
  private move(
    { points, centres, logLikelihoods }: Swarm,
    allCentres: Float64Array,
    power: number,
    day: readonly Polynomial[],
    random: Random,
  ): void {
    const { size } = this;
    const { count } = this.model;
    const anyone = (): number => Math.floor(random.uniform() * size);
    const logPrior = (at: Float64Array, s: number, about: Float64Array, centre: number): number => {
      let sum = 0;
      for (let k = 0; k < count; k++) sum -= 0.5 * (at[k * size + s] - about[k * size + centre]) ** 2;
      return sum;
    };
    const proposal = points.slice();
    for (let s = 0; s < size; s++) {
      for (let offer = 0, held = logPrior(points, s, centres, s); offer < CENTRES_OFFERED; offer++) {
        const other = anyone();
        const offered = logPrior(points, s, allCentres, other);
        if (!random.accepts(offered - held)) continue;
        held = offered;
        for (let at = 0; at < count * size; at += size) centres[at + s] = allCentres[at + other];
      }
      const [from, to] = [anyone(), anyone()];
      for (let at = 0; at < count * size; at += size)
        proposal[at + s] += (1.4 / Math.sqrt(count)) * (points[at + to] - points[at + from]);
    }
    const proposed = this.logLikelihoods(proposal, day);
    for (let s = 0; s < size; s++) {
      const gain = power * (proposed[s] - logLikelihoods[s]);
      if (!random.accepts(gain + logPrior(proposal, s, centres, s) - logPrior(points, s, centres, s))) continue;
      logLikelihoods[s] = proposed[s];
      for (let at = s; at < count * size; at += size) points[at] = proposal[at];
    }
  }
}

/** The particles `ancestors`, from an array of one or more values for each. */
function pick(values: Float64Array, ancestors: Int32Array): Float64Array {
  const size = ancestors.length;
  return values.map((_, at) => values[at - (at % size) + ancestors[at % size]]);
}
