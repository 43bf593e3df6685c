import { readFile } from "node:fs/promises";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../errors.js";
import { MARKET_PARTS } from "../model/market/model.js";
import type { RegressorTable } from "../model/mean.js";
import type { PriorOverrides } from "../model/priors.js";
import { MODELS, type ModelOptions, SAMPLERS } from "../model/settings.js";
import { onPath } from "./disk.js";
import { type InputFlags, loadEvents, loadRegressors } from "./input.js";
import { printDataNotes } from "./terminal.js";

/** The flags that `addSamplerOptions` adds, as commander gives them. */
export type SamplerFlags = Omit<ModelOptions, "model" | "priors" | "interweave" | "events" | "regressors"> & {
  readonly priors?: string;
  readonly events?: string;
  readonly regressors?: string;
};

/** Reads a flag's value as a number. Its range is the library's to check. */
export function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

/** Reads a flag's value as a list, separated by commas. */
export const list = (text: string): string[] => text.split(",").map((item) => item.trim());

export const quietOption = (): Option => new Option("--quiet", "print nothing but warnings and errors");

export function modelOption(): Option {
  return new Option("--model <name>", "default: svj for under 30 series, factor for more, cox for counts").choices(
    MODELS,
  );
}

export function eventsOption(): Option {
  return new Option(
    "--events <file>",
    "known dates, past and coming, as date,series; market takes them as predictors of jumps",
  );
}

/** Adds the options that fitting and simulating share. */
export function addModelOptions(command: Command): Command {
  return command
    .option(
      "--factors <count>",
      "the number of factors in factor and cox (default: 2), and in market (default: by the number of series)",
      number,
    )
    .option("--leverage", "correlate return and volatility shocks, in sv, svt, svj and factor")
    .option("--mean", "give each series a constant mean, in sv, svt, svj and factor")
    .option("--regressors <file>", "dated columns of numbers that enter the mean, in the same models")
    .option("--without <parts>", `parts of market to switch off: any of ${MARKET_PARTS.join(", ")}`, list)
    .addOption(eventsOption())
    .option(
      "--priors <file>",
      'JSON that overrides priors or, except in market, holds a parameter: { "phi": { "fixed": 0.98 } }',
    )
    .option("--seed <text>", "any text or number (default: 1)");
}

/** Adds the options of every command that fits a model, but for the choice of model. */
export function addSamplerOptions(command: Command): Command {
  return addModelOptions(command)
    .addOption(new Option("--sampler <name>", "the same posterior either way (default: fast)").choices(SAMPLERS))
    .option("--chains <count>", "independent runs of the sampler (default: 4)", number)
    .option(
      "--warmup <iterations>",
      "burn-in, which also tunes the sampler (default: 1000; market picks its own)",
      number,
    )
    .option("--draws <count>", "draws kept per chain (default: 1000; market picks its own)", number)
    .option(
      "--thin <iterations>",
      "thinning: iterations for each kept draw; raise it when a fit has not converged (default: 1)",
      number,
    );
}

export function addRunOptions(command: Command): Command {
  return command
    .option("--threads <count>", "changes the speed, and no result (default: all cores)", number)
    .addOption(quietOption());
}

export async function readJson<Content>(path: string): Promise<Content> {
  const text = await onPath("read", path, () => readFile(path, "utf8"));
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message}.`, "unreadable-file");
  }
}

export async function readPriors(path: string | undefined): Promise<PriorOverrides | undefined> {
  return path === undefined ? undefined : readJson<PriorOverrides>(path);
}

/** Reads `--regressors`, and tells how it was read. */
export async function regressorsOf(
  flags: InputFlags & { readonly regressors?: string; readonly quiet?: boolean },
): Promise<RegressorTable | undefined> {
  if (flags.regressors === undefined) return undefined;
  const regressors = await loadRegressors(flags.regressors, flags);
  printDataNotes(regressors, flags);
  return regressors;
}

/** The library's options for these flags. `names` are the panel's series, which give the events their spelling. */
export async function samplerOptions(
  flags: SamplerFlags & InputFlags,
  names?: readonly string[],
): Promise<ModelOptions> {
  const { factors, leverage, sampler, chains, warmup, draws, thin, seed, without, mean, pathDraws } = flags;
  const events = flags.events === undefined ? undefined : await loadEvents(flags.events, flags, names);
  return {
    factors,
    leverage,
    sampler,
    chains,
    warmup,
    draws,
    thin,
    seed,
    without,
    events,
    mean,
    regressors: await regressorsOf(flags),
    pathDraws,
    priors: await readPriors(flags.priors),
  };
}
