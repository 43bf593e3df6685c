// Random numbers for tests, by textbook methods that share nothing with the kernels.
import seedrandom from "seedrandom";

export function plainRandom(seed) {
  const next = seedrandom.xor4096(String(seed));
  const uniform = () => next.double() || uniform();
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** Cheng's rejection sampler, with rate 1. */
  function gamma(shape) {
    if (shape < 1) return gamma(shape + 1) * uniform() ** (1 / shape);
    const spread = Math.sqrt(2 * shape - 1);
    for (;;) {
      const u = uniform();
      const v = Math.log(u / (1 - u)) / spread;
      const x = shape * Math.exp(v);
      if (shape - Math.log(4) + (shape + spread) * v - x >= Math.log(u * u * uniform())) return x;
    }
  }
  /** 2 Beta(a, b) − 1. */
  function signedBeta({ a, b }) {
    const x = gamma(a);
    return (2 * x) / (x + gamma(b)) - 1;
  }
  function poisson(mean) {
    let count = 0;
    for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) count++;
    return count;
  }
  return { uniform, normal, gamma, signedBeta, poisson };
}
