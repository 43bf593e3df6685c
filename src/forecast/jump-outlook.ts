import { convolve, probabilitiesOf } from "../filter/counts.js";
import { FactorCloud } from "../filter/factor-cloud.js";
import type { FilterRun } from "../filter/filter.js";
import type { ForecastModel } from "../filter/model.js";
import type { FilterRunner } from "../filter/run-filter.js";
import { Random } from "../kernel/random.js";
import { pause } from "../parallel/tasks.js";
import type { Outlook } from "./targets.js";

const NO_JUMPS = Float64Array.of(1);

/** P(n) at each horizon: of that day's jumps, and of all jumps up to it. */
export interface CountOutlook {
  readonly daily: Float64Array[];
  readonly cumulative: Float64Array[];
}

/** The distributions of each series' jump counts, and for each horizon of the number of series that jump. */
export interface JumpOutlook {
  readonly counts: readonly CountOutlook[];
  readonly seriesJumping: readonly Float64Array[];
}

export async function jumpOutlook(
  runner: FilterRunner,
  model: ForecastModel,
  run: FilterRun,
  lastFactors: Float64Array,
  outlooks: readonly Outlook[],
): Promise<JumpOutlook> {
  const { kernel, call } = runner.space;
  const cloud = model.factors && new FactorCloud(runner.space, model.factors, run.particles);
  const size = cloud?.size ?? 2;
  const random = new Random(kernel, ...run.stream, "factors");
  const quiet = kernel.doubles(outlooks.length * size);
  const scratch = kernel.doubles(2 * outlooks.length + 2);
  const tally = kernel.doubles(outlooks.length + 1);
  // For each series and particle, the expected count so far as a share of its cap.
  const shares = outlooks.map(() => kernel.doubles(size));
  const caps = new Float64Array(outlooks.length);
  const counts = outlooks.map((): CountOutlook => ({ daily: [], cumulative: [] }));
  const seriesJumping: Float64Array[] = [];
  let factors = lastFactors;
  for (let step = 0; step < outlooks[0].increments.length; step++) {
    factors = cloud?.propagate(factors, random).points ?? factors;
    for (const [place, { index, increments }] of outlooks.entries()) {
      const { daily, cumulative } = counts[place];
      const law = model.countLaw(increments[step]);
      if (increments[step] === 0) {
        daily.push(NO_JUMPS);
        cumulative.push(cumulative[step - 1] ?? NO_JUMPS);
        quiet.values.fill(1, place * size, (place + 1) * size);
      } else if (cloud) {
        const [most, sofar] = [law.start, shares[place]];
        cloud.setShares(index);
        call.vectorExp(size, cloud.shares.at, -most, quiet.from(place * size));
        caps[place] += most;
        call.combine(size, 1 - most / caps[place], sofar.at, most / caps[place], cloud.shares.at, 0, sofar.at);
        daily.push(cloud.counts(cloud.shares, most));
        cumulative.push(cloud.counts(sofar, caps[place]));
      } else {
        daily.push(probabilitiesOf(law));
        cumulative.push(step === 0 ? daily[0] : convolve(cumulative[step - 1], daily[step]));
        quiet.values.fill(daily[step][0], place * size, (place + 1) * size);
      }
    }
    tally.values.fill(0);
    call.tallyJumping(size, outlooks.length, quiet.at, scratch.at, tally.at);
    seriesJumping.push(tally.values.slice(0, tally.values.findLastIndex((probability) => probability > 1e-9) + 1));
    await pause(runner);
  }
  return { counts, seriesJumping };
}
