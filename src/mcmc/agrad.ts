import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import { halfLogDeterminant } from "./densities.js";
import { type Autoregression, GaussianPath, levelInformation, TridiagonalSystem } from "./gaussian-path.js";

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
  private readonly gaussian: GaussianPath;
  /** The pseudo-observations z, as a curvature c = 2/δ and a slope c z. */
  private readonly curvature: Doubles;
  private readonly slope: Doubles;
  private readonly noise: Doubles;
  private size = 0;
  private delta = 0;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
  ) {
    this.gaussian = new GaussianPath(kernel, capacity, new TridiagonalSystem(kernel, capacity));
    this.curvature = kernel.doubles(capacity);
    this.slope = kernel.doubles(capacity);
    this.noise = kernel.doubles(capacity);
  }

  /** z ~ N(x + (δ/2) ∇g(x), (δ/2) I). */
  drawAuxiliary(random: Random, size: number, delta: number, path: Doubles, gradient: Doubles): void {
    const { call } = this.kernel;
    const precision = 2 / delta;
    this.size = size;
    this.delta = delta;
    this.curvature.values.fill(precision, 0, size);
    call.fillNormal(random.at, size, this.noise.at);
    call.combine(size, precision, path.at, 1, gradient.at, 0, this.slope.at);
    call.combine(size, 1, this.slope.at, Math.sqrt(precision), this.noise.at, 0, this.slope.at);
  }

  /** log Z(z, θ), less what does not depend on θ. It also readies `propose` for this θ. */
  logEvidence(prior: Autoregression): number {
    const { size, gaussian } = this;
    gaussian.condition(size, prior, this.curvature, this.slope);
    const fit = this.kernel.call.dot(size, gaussian.shift.at, gaussian.shift.at);
    const levelEnergy = (prior.level / prior.sigma) ** 2 * levelInformation(size, prior.persistence);
    return (
      halfLogDeterminant(size, prior.persistence, prior.sigma) - gaussian.logDeterminant + 0.5 * (fit - levelEnergy)
    );
  }

  /** x' ~ q(x' | θ', z). */
  propose(random: Random, path: Doubles): void {
    this.kernel.call.fillNormal(random.at, this.size, this.noise.at);
    this.gaussian.color(this.noise, path);
  }

  /** ν(z, x) = (z − x − (δ/4) ∇g(x))ᵀ ∇g(x). */
  correction(path: Doubles, gradient: Doubles): number {
    const { size, delta } = this;
    return this.kernel.call.auxiliaryCorrection(size, delta, this.slope.at, path.at, gradient.at);
  }
}
