// The log posterior mass of the place where each scout ended, up to a constant that they share.
//
// It is the mean, over the scout's draws of the factors, of the log-likelihood, the log prior and the log of the posterior's
// width. A chain's own likelihood is far too noisy for that, since it moves with every path of h. So all draws are judged by one
// likelihood, in which each return keeps the evidence for a jump that it had in all scouts together: with its mean chance P of a
// jump and its mean rate x̄ = Δλ, it has the likelihood ((1 − P) + P x/x̄)/(1 + x) at the rate x.
import type { Settings } from "../../model/settings.js";
import type { RunControls } from "../../parallel/progress.js";
import { pause } from "../../parallel/tasks.js";
import { factorStride } from "../factors/intensities.js";
import type { SeriesData } from "../series.js";
import type { ScoutPoint, ScoutResult } from "./scout.js";

/** A product over this many days stays in range. */
const DAYS_A_LOG = 16;

/** For each of a series' days: 1 − P, P/x̄, and Δλ*. */
function evidenceOf(
  { increments }: SeriesData,
  scouts: readonly ScoutResult["series"][number][],
  cap: number,
): Float64Array {
  const evidence = new Float64Array(3 * increments.length);
  for (const [t, increment] of increments.entries()) {
    let [chance, share] = [0, 0];
    for (const one of increment > 0 ? scouts : []) {
      chance += one.jumpProbability[t] / scouts.length;
      share += one.share[t] / scouts.length;
    }
    evidence[3 * t] = Math.max(1 - chance, 0);
    evidence[3 * t + 1] = chance && chance / (increment * cap * share);
    evidence[3 * t + 2] = increment * cap;
  }
  return evidence;
}

function logLikelihood(
  evidence: Float64Array,
  index: number,
  firstRow: number,
  stride: number,
  point: ScoutPoint,
): number {
  const { paths, coefficients } = point;
  const factors = point.persistence.length;
  const own = index * (factors + 1);
  let [sum, product] = [0, 1];
  for (let t = 0; 3 * t < evidence.length; t++) {
    let logit = coefficients[own];
    for (let k = 0; k < factors; k++) logit += coefficients[own + 1 + k] * paths[k * stride + firstRow + t];
    const rate = evidence[3 * t + 2] / (1 + Math.exp(Math.min(-logit, 30)));
    product *= (evidence[3 * t] + evidence[3 * t + 1] * rate) / (1 + rate);
    if (t % DAYS_A_LOG > 0) continue;
    sum += Math.log(product);
    product = 1;
  }
  return sum + Math.log(product);
}

export async function logWeights(
  { settings, signal }: RunControls & { readonly settings: Settings },
  rows: number,
  series: readonly SeriesData[],
  scouts: readonly ScoutResult[],
): Promise<number[]> {
  const sums = scouts.map(({ points }) => points.reduce((sum, { logPriorMass }) => sum + logPriorMass, 0));
  for (const [index, data] of series.entries()) {
    const own = scouts.map((scout) => scout.series[index]);
    const evidence = evidenceOf(data, own, settings.priors.maxIntensity);
    for (const [place, { points }] of scouts.entries())
      for (const point of points)
        sums[place] += logLikelihood(evidence, index, data.firstRow, factorStride(rows), point);
    await pause({ signal });
  }
  return sums.map((sum, place) => sum / scouts[place].points.length);
}
