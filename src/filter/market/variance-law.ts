import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import { commonBelief, type Volatilities } from "../../model/market/explanation.js";
import { inflation } from "../../model/market/model.js";
import { latentRule } from "../../parts/student/tails.js";
import { FIVE_NODES } from "./hermite.js";
import type { DayOutlook } from "./outlook.js";

/** A list of weights and values, as in `assembly/market/laws.ts`. */
export interface Law {
  readonly pairs: Doubles;
  count: number;
}

/** Holdings: the places of some series, and a weight on each. */
export interface Exposure {
  readonly places: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

export const MOST_PAIRS = 100;
/** A term with at least this share of the variance keeps its own law. */
const LARGE_SHARE = 0.12;
/** E τ²/(E τ)² is infinite for ν ≤ 4. In a sum of small terms it is held to this. */
const MOST_KURTOSIS = 3;

/**
 * A weighted sum of one day's returns is normal given its variance, e^c times a sum of independent terms: one for each factor
 * and one for each series. This works out that variance's distribution without drawing. The first factor and any large terms keep their own
 * law, tails and jumps included; the many small ones are summed as one lognormal with their mean and variance.
 */
export class VarianceLaws {
  /** The laws last worked out, one for each side of the first factor, with the sum's mean there. Their values are to be multiplied by `scale`. */
  results: (Law & { readonly shift: number })[] = [];
  /** The variance of the sum. */
  scale = 1;
  private readonly others: Law;
  private readonly sideLaws: readonly Law[];
  private readonly term: Law;
  private readonly nodes: Law;
  private readonly tails = new Map<number, Law>();
  private readonly factorLaws: Law[] = [];
  private readonly commonLaw: Law;
  private readonly loadings: Float64Array;
  private outlook!: DayOutlook;
  private factorSpreads = new Float64Array(0);

  constructor(
    private readonly kernel: Kernel,
    factors: number,
  ) {
    [this.others, this.term, this.nodes, this.commonLaw, ...this.factorLaws] = Array.from({ length: 4 + factors }, () =>
      this.createLaw(),
    );
    this.sideLaws = [this.createLaw(), this.createLaw()];
    this.loadings = new Float64Array(factors);
  }

  setDay(outlook: DayOutlook): void {
    const { factors } = outlook.explanation;
    this.outlook = outlook;
    this.factorSpreads = factors.variance.map((_, k) => secondMoment(factors, k) - 1);
    for (const law of this.factorLaws) law.count = 0;
    setLognormal(this.commonLaw, commonBelief(outlook.explanation).variance);
  }

  compute({ places, weights }: Exposure): void {
    const { outlook, loadings, others: result } = this;
    const { explanation, factorVariances, quietVariances, loadingVariances, jumpChances } = outlook;
    const { own } = explanation;
    const count = loadings.length;
    const ownMean = (j: number): number =>
      weights[j] ** 2 * quietVariances[places[j]] * (1 + jumpChances[places[j]] * (own.width[places[j]] - 1));
    loadings.fill(0);
    let [total, rest, restVariance] = [0, 0, 0];
    for (let j = 0; j < places.length; j++) {
      for (let k = 0; k < count; k++) loadings[k] += weights[j] * explanation.loadings.current[places[j] * count + k];
      total += ownMean(j);
      rest += weights[j] ** 2 * loadingVariances[places[j]];
    }
    for (let k = 0; k < count; k++) total += factorVariances[k] * loadings[k] ** 2;
    total += rest;
    this.scale = total * outlook.common;
    result.pairs.values.set([1, 0]);
    result.count = 1;
    for (let k = 1; k < count; k++) {
      const mean = factorVariances[k] * loadings[k] ** 2;
      if (mean >= LARGE_SHARE * total) this.combine(result, this.factorLaw(k), false, mean / total, result);
      else [rest, restVariance] = [rest + mean, restVariance + mean * mean * this.factorSpreads[k]];
    }
    for (let j = 0; j < places.length; j++) {
      const [mean, chance, width] = [ownMean(j), jumpChances[places[j]], own.width[places[j]]];
      if (mean >= LARGE_SHARE * total || places.length === 1) {
        this.setTerm(this.term, own, places[j], chance, width);
        this.combine(result, this.term, false, mean / total, result);
      } else {
        const jumpy = (1 + chance * (width * width - 1)) / (1 + chance * (width - 1)) ** 2;
        [rest, restVariance] = [rest + mean, restVariance + mean * mean * (jumpy * secondMoment(own, places[j]) - 1)];
      }
    }
    if (rest > 0) {
      setLognormal(this.nodes, Math.log1p(restVariance / (rest * rest)));
      this.combine(result, this.nodes, false, rest / total, result);
    }
    const [first = 0] = loadings;
    this.results = outlook.sides.map(({ shift, stretch }, side) => {
      const law = count > 0 ? this.sideLaws[side] : result;
      if (count > 0)
        this.combine(result, this.factorLaw(0), false, (stretch * factorVariances[0] * first ** 2) / total, law);
      if (explanation.common.brief.sigma > 0) this.combine(law, this.commonLaw, true, 1, law);
      return { pairs: law.pairs, count: law.count, shift: first * shift };
    });
  }

  private factorLaw(k: number): Law {
    if (this.factorLaws[k].count === 0) this.setTerm(this.factorLaws[k], this.outlook.explanation.factors, k, 0, 1);
    return this.factorLaws[k];
  }

  private createLaw(): Law {
    return { pairs: this.kernel.doubles(2 * MOST_PAIRS), count: 0 };
  }

  private combine(a: Law, b: Law, multiplied: boolean, scale: number, output: Law): void {
    output.count = this.kernel.call.combineLaws(
      a.count,
      a.pairs.at,
      b.count,
      b.pairs.at,
      multiplied,
      scale,
      output.pairs.at,
    );
  }

  /** The law, scaled to mean 1, of e^h × the t's latent scale × `width` with the given `chance`. */
  private setTerm(
    output: Law,
    { variance, freedom }: Volatilities,
    place: number,
    chance: number,
    width: number,
  ): void {
    const tail = this.tailLaw(freedom[place]);
    const { nodes } = this;
    setLognormal(nodes, variance[place]);
    const pairs = nodes.pairs.values;
    for (let at = 0, end = 2 * nodes.count; chance > 0 && at < end; at += 2, nodes.count++) {
      pairs[at + 1] /= 1 + chance * (width - 1);
      pairs[end + at] = pairs[at] * chance;
      pairs[end + at + 1] = pairs[at + 1] * width;
      pairs[at] *= 1 - chance;
    }
    this.combine(nodes, tail, true, 1, output);
  }

  /** Student's t of variance 1 is N(0, τ), with τ an inverse gamma. This is the law of τ. */
  private tailLaw(freedom: number): Law {
    const known = this.tails.get(freedom);
    if (known) return known;
    const shape = freedom / 2;
    const points = freedom < Infinity ? latentRule(shape, Math.min(0.7, 1 / Math.sqrt(shape)), 50, 1e-10) : [[0, 1]];
    const law = {
      pairs: this.kernel.copyOf(points.flatMap(([x, weight]) => [weight, Math.exp(x) / inflation(freedom)])),
      count: points.length,
    };
    this.tails.set(freedom, law);
    return law;
  }
}

/** E v²/(E v)² for v = e^h × the t's latent scale. */
function secondMoment({ variance, freedom }: Volatilities, place: number): number {
  const tail = 1 / freedom[place];
  return Math.exp(variance[place]) * (tail < 0.2 ? (1 - 2 * tail) / (1 - 4 * tail) : MOST_KURTOSIS);
}

/** A lognormal of mean 1 whose log has this variance. */
function setLognormal(law: Law, variance: number): void {
  const pairs = law.pairs.values;
  const sd = Math.sqrt(variance);
  law.count = FIVE_NODES.nodes.length;
  for (let j = 0; j < law.count; j++) {
    pairs[2 * j] = FIVE_NODES.weights[j];
    pairs[2 * j + 1] = Math.exp(sd * FIVE_NODES.nodes[j] - variance / 2);
  }
}
