// Each kernel against its plain TypeScript reference, on 1,500 days: the best of many short turns.
import { Kernel, plain, Random } from "./internals.js";
import { times } from "./measure.js";

const DAYS = 1500;

function nanoseconds(work) {
  let best = Infinity;
  for (let turn = 0; turn < 100; turn++) {
    const start = performance.now();
    for (let i = 0; i < 20; i++) work();
    best = Math.min(best, performance.now() - start);
  }
  return (best * 1e6) / 20 / DAYS;
}

function contests() {
  const kernel = Kernel.acquire();
  const { call } = kernel;
  const random = new Random(kernel, "bench");
  const filled = (value) => kernel.copyOf(Array.from({ length: DAYS }, (_, t) => value(t)));
  const path = filled(() => 0.5 * random.normal());
  const returns = filled(
    (t) => Math.exp(path.values[t] / 2) * random.normal() + (t % 40 === 0 ? 4 * random.normal() : 0),
  );
  const precision = filled((t) => Math.exp(-path.values[t]));
  const halfSquare = filled((t) => returns.values[t] ** 2 / 2);
  const [ones, diagonal, coupling, rates] = [1, 88, -43.5, 0.03].map((value) => filled(() => value));
  const [output, shift, scratch, weights] = [0, 1, 2, 3].map(() => filled(() => random.uniform()));
  const [factor, factors, coefficients] = [
    kernel.doubles(2 * DAYS),
    kernel.copyOf([...path.values, ...returns.values]),
    kernel.copyOf([-4, 1, 0.5]),
  ];
  const [days, jumpDays, counts, sums] = [1, 1, 1, 2].map((width) => kernel.integers(width * DAYS));
  const [planes, gathered, derivatives, odds] = [2, 2, 1, 1].map((width) => kernel.singles(width * DAYS));
  days.values.set(Array.from({ length: DAYS }, () => DAYS * random.uniform()).sort((a, b) => a - b));
  call.toPlanes(DAYS, 2, factors.at, planes.at);
  call.candidateOdds(DAYS, weights.at, odds.at);
  const [a, b, c, d] = [0, 1, 2, 3].map(() => new Float64Array(DAYS));
  const sizes = { mean: 0, variance: 16 };
  return {
    exp: [() => call.vectorExp(DAYS, path.at, 1, output.at), () => plain.exponentials(path.values, a)],
    log: [() => call.vectorLog(DAYS, precision.at, output.at), () => plain.logarithms(precision.values, a)],
    normals: [() => call.fillNormal(random.at, DAYS, output.at), () => plain.normals(Math.random, a)],
    "Cholesky factor and forward solve": [
      () => call.factorize(DAYS, diagonal.at, coupling.at, path.at, factor.at, shift.at),
      () => plain.cholesky(diagonal.values, coupling.values, path.values, a, b, c),
    ],
    "back solve": [() => call.color(DAYS, factor.at, shift.at, path.at, output.at), () => plain.backSolve(a, b, c, d)],
    "likelihood and gradient": [
      () => {
        call.vectorExp(DAYS, path.at, -1, scratch.at);
        call.gaussianLikelihood(DAYS, path.at, scratch.at, ones.at, halfSquare.at, output.at);
      },
      () => plain.gaussianLikelihood(path.values, returns.values, a),
    ],
    "jump counts": [
      () =>
        call.drawCountsScreened(
          random.at,
          DAYS,
          returns.at,
          precision.at,
          rates.at,
          0,
          sizes.mean,
          sizes.variance,
          scratch.at,
          jumpDays.at,
          counts.at,
        ),
      () => plain.drawCounts(Math.random, returns.values, path.values, rates.values, sizes, counts.values),
    ],
    "gradient in b, W and F": [
      () => {
        call.gatherLogits(DAYS, days.at, 2, planes.at, DAYS, coefficients.at, gathered.at, derivatives.at);
        call.candidateDerivatives(DAYS, odds.at, false, derivatives.at);
        call.spreadDerivatives(
          DAYS,
          days.at,
          derivatives.at,
          2,
          gathered.at,
          DAYS,
          coefficients.at,
          2 ** -14,
          sums.at,
          output.at,
        );
      },
      () =>
        plain.candidateLikelihood(days.values, weights.values, coefficients.values, [path.values, returns.values], a, [
          b,
          c,
        ]),
    ],
  };
}

export async function rows() {
  return Object.entries(contests()).map(([name, works]) => {
    const [ours, reference] = works.map(nanoseconds);
    return {
      measure: `kernel over plain TypeScript: ${name}`,
      value: `${times(reference / ours)} (${ours.toFixed(1)} ns an element)`,
    };
  });
}
