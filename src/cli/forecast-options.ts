import { type Command, Option } from "commander";
import type { FilterOptions } from "../filter/options.js";
import { METHODS } from "../filter/results.js";
import { list, number } from "./options.js";

/** Adds the options that say how later days are filtered, but for the seed. */
export function addFilterOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--method <name>",
        "how new days are taken in; particle and ais are the paper's (default: grid)",
      ).choices(METHODS),
    )
    .option("--particles <count>", "more give the filter less Monte Carlo error (default: 1000)", number)
    .option("--moves <iterations>", "with ais, the MCMC iterations after each day (default: 4)", number)
    .option("--move-days <count>", "with ais, the latest days that those iterations draw again (default: 30)", number);
}

export function filterOptions({ method, particles, moves, moveDays, seed }: FilterOptions): FilterOptions {
  return { method, particles, moves, moveDays, seed };
}

/** Adds the options of every command that looks ahead from a fit. */
export function addOutlookOptions(command: Command): Command {
  return command
    .option("--horizon <days>", "trading days ahead (default: 10)", number)
    .addOption(riskLevelsOption())
    .option("--holidays <dates>", "dates on which the market is closed, separated by commas", list)
    .option("--no-report", "leave report.html as it is, which saves time on a large panel");
}

export function riskLevelsOption(): Option {
  return new Option(
    "--risk-levels <list>",
    "tail probabilities of the value at risk (default: 0.01,0.025,0.05)",
  ).argParser((text) => list(text).map(number));
}
