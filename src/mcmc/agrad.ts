import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import { halfLogDeterminant } from "./densities.js";
import { type Autoregression, levelInformation } from "./gaussian-path.js";

/** The paper's acceptance rates: for the path alone, which tunes δ, and with its parameters, which tunes κ. */
export const PATH_ACCEPTANCE = 0.55;
export const JOINT_ACCEPTANCE = 0.25;

/**
 * The parts of Algorithm 3, the auxiliary gradient sampler, for one AR(1) path x with log-likelihood g. A move draws z,
 * proposes θ' and x' ~ q(x' | θ', z), and accepts with
 *
 *     exp{g(x') − g(x) + ν(z, x') − ν(z, x)} × Z(z, θ') π(θ') / (Z(z, θ) π(θ)).
 */
export class AuxiliaryGradient {
  /** c z, with c = 2/δ the precision of the pseudo-observations z. */
  private readonly slope: Doubles;
  /** The prior conditioned on z, as in `GaussianPath`. */
  private readonly factor: Doubles;
  private readonly shift: Doubles;
  private readonly results: Doubles;
  private readonly noise: Doubles;
  private size = 0;
  private delta = 0;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
  ) {
    this.slope = kernel.doubles(capacity);
    this.factor = kernel.doubles(2 * capacity);
    this.shift = kernel.doubles(capacity);
    this.results = kernel.doubles(2);
    this.noise = kernel.doubles(capacity);
  }

  /** z ~ N(x + (δ/2) ∇g(x), (δ/2) I). */
  drawAuxiliary(random: Random, size: number, delta: number, path: Doubles, gradient: Doubles): void {
    const { call } = this.kernel;
    this.size = size;
    this.delta = delta;
    call.fillNormal(random.at, size, this.slope.at);
    call.auxiliarySlope(size, delta, path.at, gradient.at, this.slope.at);
  }

  /** log Z(z, θ), less what does not depend on θ. It also readies `propose` for this θ. */
  logEvidence({ level, persistence, sigma }: Autoregression): number {
    const { size, slope, factor, shift, results } = this;
    const precision = 1 / (sigma * sigma);
    this.kernel.call.conditionUniformly(
      size,
      2 / this.delta,
      slope.at,
      level,
      persistence,
      precision,
      factor.at,
      shift.at,
      results.at,
    );
    const levelEnergy = level * level * precision * levelInformation(size, persistence);
    return halfLogDeterminant(size, persistence, sigma) - results.values[0] + 0.5 * (results.values[1] - levelEnergy);
  }

  /** x' ~ q(x' | θ', z). */
  propose(random: Random, path: Doubles): void {
    const { call } = this.kernel;
    call.fillNormal(random.at, this.size, this.noise.at);
    call.color(this.size, this.factor.at, this.shift.at, this.noise.at, path.at);
  }

  /** ν(z, x) = (z − x − (δ/4) ∇g(x))ᵀ ∇g(x). */
  correction(path: Doubles, gradient: Doubles): number {
    const { size, delta } = this;
    return this.kernel.call.auxiliaryCorrection(size, delta, this.slope.at, path.at, gradient.at);
  }
}
