// What the ways of sampling have in common.
import { InputError } from "../errors.js";
import { ProgressMeter, type RunControls } from "../parallel/progress.js";
import { pause } from "../parallel/tasks.js";
import type { Fit, SeriesFit } from "./fit.js";

/** What a fit has before any sampling. */
export type Unsampled = Pick<Fit, "settings" | "panel" | "rules">;

export interface Sampled {
  readonly fit: Fit;
  readonly workersRefused: boolean;
}

/** Turns the chains into the posterior of each series, giving the event loop its turns. */
export async function poolEach<Pooled extends { readonly fit: SeriesFit }>(
  { signal, onProgress }: RunControls,
  count: number,
  pool: (index: number) => Pooled,
): Promise<Pooled[]> {
  const meter = new ProgressMeter("summarising", count, onProgress);
  const all: Pooled[] = [];
  for (let index = 0; index < count; index++) {
    const pooled = pool(index);
    const broken = Object.entries(pooled.fit.parameters).find(([, { mean }]) => !Number.isFinite(mean));
    if (broken)
      throw new InputError(
        `The draws of ${broken[0]} for ${pooled.fit.name} are not finite. Check its scale and the priors, or leave it out.`,
        "not-finite",
      );
    all.push(pooled);
    meter.add(1);
    await pause({ signal });
  }
  return all;
}
