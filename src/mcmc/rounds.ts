// Which sweeps of a chain warm it up, and which give its draws.
import type { Settings } from "../model/settings.js";
import type { Phase } from "./adaptation.js";

export type ChainLength = Pick<Settings, "warmup" | "draws" | "thin">;

export interface Round extends Phase {
  /** The number of the draw that this sweep gives, or null if it is not kept. */
  readonly draw: number | null;
}

export const sweepCount = ({ warmup, draws, thin }: ChainLength): number => warmup + draws * thin;

export function roundOf(sweep: number, { warmup, thin }: ChainLength): Round {
  const draws = (sweep + 1 - warmup) / thin;
  return { sweep, warming: sweep < warmup, draw: draws > 0 && Number.isInteger(draws) ? draws - 1 : null };
}

/** `count` of a chain's draws: evenly spaced, and ending with the last. */
const spacedDraws = (count: number, draws: number): number[] =>
  Array.from({ length: count }, (_, place) => Math.floor(((place + 1) * draws) / count) - 1);

/** The draws of each chain whose whole path is kept. */
export const pathDrawsOf = ({ draws, pathDraws = 0 }: Settings): number[] => spacedDraws(pathDraws, draws);

const END_STATES = 1000;

/** The draws of each chain whose end state is kept for forecasting: about 1,000 over all chains. */
export const endStateDraws = ({ chains, draws }: Settings): number[] =>
  spacedDraws(Math.min(draws, Math.floor(END_STATES / chains)), draws);
