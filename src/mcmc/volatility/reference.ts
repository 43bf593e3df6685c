import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import { GaussianPath, TridiagonalSystem } from "../gaussian-path.js";
import type { Series, VolatilityParameters } from "../series.js";
import type { VolatilityTarget } from "./target.js";

/** Where the likelihood is approximated: the warm-up's running means of h and of e^−h. */
export interface Anchor {
  readonly path: Doubles;
  readonly precision: Doubles;
}

/**
 * A Gaussian close to the posterior of a path, for any θ. It depends on the anchor, the jump counts and θ, and never on
 * the path itself, so it only changes variables: how good it is decides the speed, not the posterior.
 */
export class Reference {
  private readonly system: TridiagonalSystem;
  private readonly curvature: Doubles;
  private readonly slope: Doubles;
  private readonly shock: Doubles;

  constructor(
    private readonly kernel: Kernel,
    private readonly capacity: number,
    private readonly settings: Settings,
    private readonly target: VolatilityTarget,
  ) {
    this.system = new TridiagonalSystem(kernel, capacity);
    this.curvature = kernel.doubles(capacity);
    this.slope = kernel.doubles(capacity);
    this.shock = kernel.doubles(capacity);
  }

  createGaussian(): GaussianPath {
    return new GaussianPath(this.kernel, this.capacity, this.system);
  }

  /** Moves the anchor towards the series' current path by the share `weight`. */
  moveAnchor({ size, path, precision }: Series, anchor: Anchor, weight: number): void {
    const { call } = this.kernel;
    call.combine(size, 1 - weight, anchor.path.at, weight, path.at, 0, anchor.path.at);
    call.combine(size, 1 - weight, anchor.precision.at, weight, precision.at, 0, anchor.precision.at);
  }

  /** Does the part that is the same for every θ. */
  prepare({ size, values }: Series, anchor: Anchor): void {
    if (this.settings.model === "svt") return;
    const { call } = this.kernel;
    const { ordinary, halfSquare } = this.target;
    call.approximateGaussian(
      size,
      ordinary.at,
      halfSquare.at,
      anchor.path.at,
      anchor.precision.at,
      this.curvature.at,
      this.slope.at,
    );
    if (this.settings.leverage) call.anchorShocks(size, values.at, ordinary.at, anchor.precision.at, this.shock.at);
  }

  /** Sets `gaussian` to the reference at these parameters. */
  condition({ size }: Series, anchor: Anchor, parameters: VolatilityParameters, gaussian: GaussianPath): void {
    const { call } = this.kernel;
    const { curvature, slope } = this;
    const { ordinary, halfSquare } = this.target;
    if (this.settings.model === "svt") {
      call.approximateStudent(
        size,
        ordinary.at,
        halfSquare.at,
        anchor.path.at,
        anchor.precision.at,
        parameters.freedom,
        curvature.at,
        slope.at,
      );
    }
    if (this.settings.leverage) {
      const { level, persistence, sigma, correlation } = parameters;
      const { diagonal, coupling, linear } = this.system;
      call.assembleLeveraged(
        size,
        curvature.at,
        slope.at,
        ordinary.at,
        this.shock.at,
        anchor.path.at,
        level,
        persistence,
        sigma,
        correlation,
        diagonal.at,
        coupling.at,
        linear.at,
      );
      gaussian.factorize(size);
    } else {
      gaussian.condition(size, parameters, curvature, slope);
    }
  }
}
