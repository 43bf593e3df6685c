import type { Tails } from "../part.js";
import { logStudentConstant } from "./constant.js";

/**
 * The trapezoid rule in x = −log G, for G ~ Gamma(shape, shape): each x with its weight. The points lie `step` apart, up to
 * `steps` of them above the mode, and those with under `least` of its density are dropped.
 */
export function latentRule(shape: number, step: number, steps: number, least: number): [x: number, weight: number][] {
  const points: [number, number][] = [];
  for (let k = -10; k < steps; k++) {
    const density = Math.exp(shape * (1 - k * step - Math.exp(-k * step)));
    if (density > least) points.push([k * step, density]);
  }
  const total = points.reduce((sum, [, density]) => sum + density, 0);
  return points.map(([x, density]) => [x, density / total]);
}

function stretchesOf(freedom: number): Tails["stretches"] {
  const shape = freedom / 2;
  const rule = latentRule(shape, Math.min(0.5, 0.8 / Math.sqrt(shape)), 80, 1e-11);
  return rule.map(([x, weight]) => [x + Math.log(1 - 1 / shape), weight]);
}

/** Student's t of unit variance is N(0, τ) with τ ~ InverseGamma(ν/2, ν/2 − 1). */
export function studentTails(freedom: number): Tails {
  return {
    drawScale: (random) => Math.sqrt((freedom - 2) / (2 * random.gamma(freedom / 2))),
    drawVariances: (call, random, output) => call.drawStudentVariances(random.at, output.length, freedom, output.at),
    stretches: stretchesOf(freedom),
    weigh(space, value) {
      const { call, count, nodes, logWeights } = space;
      call.weighByStudent(count, nodes.at, logWeights.at, value, freedom, logWeights.at);
      return space.normalise() + logStudentConstant(freedom) + 0.5 * Math.log(freedom / (freedom - 2));
    },
    // The shock is χ r/√((ν − 2) e^h + r²), where χ² has ν + 1 degrees of freedom.
    shocks({ count, variances }, value, masses, sums, squares) {
      const meanRoot = Math.exp(logStudentConstant(freedom + 1)) * Math.sqrt(2 * Math.PI * (freedom + 1));
      for (let j = 0; j < count; j++) {
        const share = value / Math.sqrt((freedom - 2) * variances.values[j] + value * value);
        sums.values[j] = masses.values[j] * share * meanRoot;
        squares.values[j] = masses.values[j] * share * share * (freedom + 1);
      }
    },
  };
}
