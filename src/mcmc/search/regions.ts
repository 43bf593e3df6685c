// Where each scout found each series, for the chains to leap to. See `Leap`.
import { mean } from "../averages.js";
import { rotationTo, turnLoadings } from "../factors/frame.js";
import { placeOf } from "../factors/leap.js";
import { createProposal, type FittedProposal } from "../fitted-proposal.js";
import { cholesky } from "../matrix.js";
import type { ScoutResult } from "./scout.js";

/** Correlations from so few draws are shrunk by this. */
const SHRINKAGE = 0.9;
const LEAST_VARIANCE = 1e-4;

/** A proposal from groups of coordinates, each with its own draws. The groups count as independent. */
function regionOf(groups: readonly (readonly ArrayLike<number>[])[]): FittedProposal {
  const columns = groups.flatMap((draws, group) =>
    Array.from(draws[0], (_, a) => ({ group, values: draws.map((draw) => draw[a]) })),
  );
  const size = columns.length;
  const centre = Float64Array.from(columns, ({ values }) => mean(values));
  const region = createProposal(centre, new Array(size).fill(0));
  for (const [a, one] of columns.entries()) {
    for (const [b, other] of columns.entries()) {
      if (one.group !== other.group) continue;
      const moment = mean(one.values.map((value, draw) => (value - centre[a]) * (other.values[draw] - centre[b])));
      region.covariance[a * size + b] = a === b ? moment + LEAST_VARIANCE : SHRINKAGE * moment;
    }
  }
  cholesky(size, region.covariance, region.lower);
  return region;
}

/** Gives a series' regions, one for each scout, with the loadings turned to suit the factors `referencePaths`. */
export function regionFinder(
  scouts: readonly ScoutResult[],
  referencePaths: Float64Array,
): (index: number) => FittedProposal[] {
  const factors = scouts[0].points[0].persistence.length;
  const rotations = scouts.map(({ points }) => points.map(({ paths }) => rotationTo(referencePaths, paths, factors)));
  return (index) =>
    scouts.map(({ points, series }, scout) => {
      const { mu, phi, sigma, jump_mean, jump_sd } = series[index].traces as Record<string, Float32Array>;
      return regionOf([
        Array.from(mu, (level, draw) =>
          placeOf(level, Math.min(phi[draw], 1 - 1e-7), sigma[draw], jump_mean[draw], jump_sd[draw] ** 2),
        ),
        points.map(({ coefficients }, draw) =>
          turnLoadings(
            coefficients.subarray(index * (factors + 1), (index + 1) * (factors + 1)),
            rotations[scout][draw],
          ),
        ),
      ]);
    });
}
