import type { Doubles } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import { mean, variance } from "../mcmc/averages.js";
import type { CountLaw } from "../parts/part.js";
import { logMixture, probabilitiesOf, walkCounts } from "./counts.js";
import { drawOf, type SeriesModel } from "./model.js";
import { type Cloud, take, type Workspace, widened } from "./workspace.js";

export const GRID_SIZE = 2048;
/** The grid's points below its heaviest. Most lie above it, since one return can raise h far and lower it little. */
const POINTS_BELOW = 640;
/** The least masses that a grid keeps: 10 standard deviations down, and 30 up. */
const LOWER_FLOOR = 1e-22;
const UPPER_FLOOR = 1e-200;
/** Jumps and heavy tails explain a large return before h does, so 16 standard deviations up are enough with them. */
const HEAVY_UPPER_FLOOR = 1e-60;
/** A sum over counts ends when a bound on the rest is under this share of it. */
const LOG_TOLERANCE = Math.log(1e-7);
/** Only a wrong price calls for more jumps in a day, and the filter then collapses and says so. */
const MOST_JUMPS = 2000;

/** A return, and the trading rows that it spans. */
export interface Spanned {
  readonly value: number;
  readonly span: number;
}

/** A return with what is known of its count. */
export interface Sighting extends Spanned {
  /** log p(r | n) for n = 0, 1, … */
  readonly evidence: readonly number[];
  /** P(n) given everything but this return. */
  readonly counts: Float64Array;
}

/** As wide as the narrowest transition, at which sums over the grid equal integrals to about 1e-8. */
function gridSpacing({ sigma, rho, lastDraws }: SeriesModel): number {
  const spread = Math.sqrt(variance(lastDraws)) || 0;
  return Math.min(0.2, Math.max(sigma * Math.sqrt(1 - rho * rho), spread / 60, 1e-6));
}

/**
 * The steps of one series' filter. h moves by h' = μ + φ(h − μ) + ση, and r ~ N(nμ_ξ, e^h + nσ²_ξ) or has `tails`. With
 * leverage η is correlated with the return's shock ε, so a node has two laws for h': without a jump, where ε is known,
 * and with jumps. Where jumps or tails leave ε unknown, the law is the normal with the right mean and variance.
 * Given a `random` stream the nodes are particles (Algorithm 4), and otherwise a grid.
 */
export class VolatilityFilter {
  /** For each node and law: its mass, then the sums of ε and ε², which become the mean and sd of h'. */
  private readonly masses: Doubles;
  private readonly centres: Doubles;
  private readonly sds: Doubles;
  private readonly grid: Doubles;
  private readonly spacings = new Map<SeriesModel, number>();

  constructor(private readonly space: Workspace) {
    [this.masses, this.centres, this.sds] = [0, 1, 2].map(() => space.kernel.doubles(2 * space.capacity));
    this.grid = space.kernel.doubles(GRID_SIZE);
  }

  /** log p(r | n) for as many counts as matter under `law`. */
  evidence(series: SeriesModel, cloud: Cloud, { value, span }: Spanned, law: CountLaw): number[] {
    const { space } = this;
    space.load(widened(cloud, span));
    if (series.tails) return [series.tails.weigh(space, value)];
    const { call, count, variances, logWeights, weights } = space;
    const evidence: number[] = [];
    let top = -Infinity;
    walkCounts(law, (n, logProbability, logRest) => {
      const gap = value - n * series.jumpMean;
      evidence.push(call.normalEvidence(count, variances.at, logWeights.at, gap, n * series.jumpVariance, weights.at));
      top = Math.max(top, logProbability + evidence[n]);
      return (
        n === MOST_JUMPS || logRest - 0.5 * Math.log(2 * Math.PI * (n + 1) * series.jumpVariance) < top + LOG_TOLERANCE
      );
    });
    return evidence;
  }

  /** The next day's cloud after a return, or after a day without one, with the effective size of the weights. */
  advance(series: SeriesModel, cloud: Cloud, sighting: Sighting | null, random?: Random): { next: Cloud; ess: number } {
    this.weigh(series, cloud, sighting);
    const ess = this.space.effectiveSize();
    return { next: this.move(series, cloud, sighting !== null, random), ess };
  }

  /** The cloud for the day after the sample's last return, from the fit's draws of h on that day. */
  start(series: SeriesModel, last: Spanned, law: CountLaw, particles: number, random?: Random): Cloud {
    const { lastDraws } = series;
    const cloud = random
      ? evenly(Float64Array.from({ length: particles }, (_, s) => lastDraws[drawOf(s, particles, lastDraws.length)]))
      : this.smoothed(series);
    if (series.rho === 0) return this.advance(series, cloud, null, random).next;
    // The draws already know of the return. It is needed for ε alone, so each node is put back to its own weight.
    const flat = { nodes: cloud.nodes, logWeights: new Float64Array(cloud.nodes.length) };
    const evidence = this.evidence(series, cloud, last, law);
    this.weigh(series, flat, { ...last, evidence, counts: probabilitiesOf(law, evidence.length) });
    const { count, weights } = this.space;
    for (let j = 0; j < count; j++) {
      const scale = Math.exp(cloud.logWeights[j]) / weights.values[j];
      for (const { values } of [this.masses, this.centres, this.sds]) {
        values[j] *= scale;
        values[j + count] *= scale;
      }
      weights.values[j] *= scale;
    }
    return this.move(series, cloud, true, random);
  }

  /**
   * The draws as a smooth density with their own mean and variance: narrow normals about the draws, drawn in towards the
   * mean, and for a tenth of the weight one normal, which carries the tails beyond the last draw.
   */
  private smoothed(series: SeriesModel): Cloud {
    const { lastDraws } = series;
    const { length } = lastDraws;
    const centre = mean(lastDraws);
    const sd = Math.sqrt(variance(lastDraws)) || 0;
    const width = Math.min(1, Math.max(length ** -0.2, this.spacing(series) / sd));
    const [masses, centres, sds] = [this.masses.values, this.centres.values, this.sds.values];
    masses.fill(0.9 / length, 0, length)[length] = 0.1;
    sds.fill(width * sd, 0, length)[length] = sd;
    centres.set(lastDraws.map((draw) => centre + (draw - centre) * Math.sqrt(1 - width * width)));
    centres[length] = centre;
    const origin = this.clearGrid(series, centre);
    this.spread(series, origin, 0, length, 8);
    this.spread(series, origin, length, 1, 30);
    return this.gridCloud(series, origin);
  }

  /** Loads the cloud and sets its weights given the day, and the masses and shocks of each node's two laws. */
  private weigh(series: SeriesModel, cloud: Cloud, sighting: Sighting | null): void {
    const { space, masses, centres, sds } = this;
    space.load(widened(cloud, sighting?.span ?? 1));
    const { call, count, variances, logWeights, weights } = space;
    for (const { values } of [masses, centres, sds]) values.fill(0, 0, 2 * count);
    if (!sighting || series.tails) {
      if (sighting) series.tails?.weigh(space, sighting.value);
      else space.normalise();
      masses.copyFrom(weights, count);
      if (sighting && series.rho !== 0) series.tails?.shocks(space, sighting.value, masses, centres, sds);
      return;
    }
    const { value, evidence, counts } = sighting;
    const logTotal = logMixture(counts, evidence);
    for (let n = 0; n < evidence.length; n++) {
      const logFactor = Math.log(counts[n]) - logTotal;
      if (n > 0 && logFactor + evidence[n] < LOG_TOLERANCE) continue;
      const at = n > 0 && series.rho !== 0 ? count : 0;
      const gap = value - n * series.jumpMean;
      call.addCountMasses(
        count,
        variances.at,
        logWeights.at,
        gap,
        n * series.jumpVariance,
        logFactor,
        masses.from(at),
        centres.from(at),
        sds.from(at),
      );
    }
    call.combine(count, 1, masses.at, 1, masses.from(count), 0, weights.at);
  }

  /** Moves the cloud that was weighed last. */
  private move(series: SeriesModel, cloud: Cloud, observed: boolean, random: Random | undefined): Cloud {
    const { space, masses, centres, sds } = this;
    const { call, count, nodes, weights, logWeights, ancestors } = space;
    const { level, phi, sigma } = series;
    nodes.values.set(cloud.nodes);
    const lean = observed ? sigma * series.rho : 0;
    const laws = lean === 0 ? count : 2 * count;
    for (let at = 0; at < laws; at += count) {
      call.nextMoments(
        count,
        nodes.at,
        masses.from(at),
        level,
        phi,
        lean,
        sigma ** 2 - lean ** 2,
        centres.from(at),
        sds.from(at),
      );
    }
    if (!random) {
      const origin = this.clearGrid(series, call.dot(laws, masses.at, centres.at));
      this.spread(series, origin, 0, laws, 12);
      return this.gridCloud(series, origin);
    }
    const depleted = space.effectiveSize() < count / 2;
    if (depleted) space.resample(count, random.uniform());
    else for (let s = 0; s < count; s++) ancestors.values[s] = s;
    call.drawChildren(random.at, count, ancestors.at, masses.at, centres.at, sds.at, nodes.at);
    if (depleted) return evenly(take(nodes, count));
    call.vectorLog(count, weights.at, logWeights.at);
    return { nodes: take(nodes, count), logWeights: take(logWeights, count) };
  }

  private spacing(series: SeriesModel): number {
    if (!this.spacings.has(series)) this.spacings.set(series, gridSpacing(series));
    return this.spacings.get(series) as number;
  }

  /** Empties the grid, places it about `centre`, and gives its first point. */
  private clearGrid(series: SeriesModel, centre: number): number {
    this.grid.values.fill(0);
    return centre - POINTS_BELOW * this.spacing(series);
  }

  private spread(series: SeriesModel, origin: number, first: number, laws: number, reach: number): void {
    const { masses, centres, sds, grid } = this;
    this.space.call.spreadOnGrid(
      laws,
      masses.from(first),
      centres.from(first),
      sds.from(first),
      UPPER_FLOOR,
      reach,
      origin,
      this.spacing(series),
      GRID_SIZE,
      grid.at,
    );
  }

  /** The part of the grid that holds any mass worth keeping. */
  private gridCloud(series: SeriesModel, origin: number): Cloud {
    const { call, logWeights } = this.space;
    const masses = this.grid.values;
    let start = 0;
    let end = GRID_SIZE;
    while (start < POINTS_BELOW && masses[start + 1] < LOWER_FLOOR) start += 2;
    const floor = series.jumpVariance || series.tails ? HEAVY_UPPER_FLOOR : UPPER_FLOOR;
    while (end > POINTS_BELOW + 2 && masses[end - 2] < floor) end -= 2;
    const count = end - start;
    const at = this.grid.from(start);
    call.combine(count, 1 / call.sum(count, at), at, 0, at, 1e-300, at);
    call.vectorLog(count, at, logWeights.at);
    const spacing = this.spacing(series);
    const nodes = new Float64Array(count);
    for (let j = 0; j < count; j++) nodes[j] = origin + (start + j) * spacing;
    return { nodes, logWeights: take(logWeights, count) };
  }
}

function evenly(nodes: Float64Array): Cloud {
  return { nodes, logWeights: new Float64Array(nodes.length).fill(-Math.log(nodes.length)) };
}
