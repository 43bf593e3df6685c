import type { Kernel } from "../../kernel/kernel.js";
import type { Random } from "../../kernel/random.js";
import type { Settings } from "../../model/settings.js";
import type { Wanted } from "./evidence.js";
import type { Frame } from "./frame.js";
import type { FactorLikelihood, FactorPoint } from "./intensities.js";
import type { Factors } from "./state.js";

/** What every move of the factors works with. */
export interface FactorContext {
  readonly kernel: Kernel;
  readonly settings: Settings;
  readonly rows: number;
  readonly seriesCount: number;
  readonly random: Random;
  readonly current: Factors;
  /** Scratch for a proposal. */
  readonly proposed: Factors;
  readonly frame: Frame;
  /** One pass over all series. The result holds until the next call. */
  evaluate(point: FactorPoint, wanted: Wanted): Promise<FactorLikelihood>;
}
