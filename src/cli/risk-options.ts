import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../errors.js";
import { filterSettings } from "../filter/options.js";
import { checkRiskLevels, MOST_HORIZON } from "../forecast/options.js";
import { checkHolidays } from "../forecast/targets.js";
import { type Settings, wholeNumber } from "../model/settings.js";
import { listed } from "../panel/words.js";
import { type NamedShock, parseShock, SHOCK_FORM, shocksByName } from "../portfolio/written-shocks.js";
import { spellerOf } from "../read/labels.js";
import type { FitFlags } from "./fit.js";
import { addOutlookOptions } from "./forecast-options.js";
import { addKeptDaysOptions, type KeptDaysFlags } from "./kept-days.js";
import { number } from "./options.js";
import { groupsOption } from "./report-files.js";

export interface RiskFlags extends Omit<FitFlags, "out" | "model">, KeptDaysFlags {
  readonly out?: string;
  readonly weights?: string;
  readonly shock?: readonly NamedShock[];
  readonly horizon?: number;
  readonly riskLevels?: readonly number[];
  readonly holidays?: readonly string[];
  readonly particles?: number;
  readonly json?: boolean;
  readonly report: boolean;
}

function addShock(text: string, shocks: readonly NamedShock[] = []): NamedShock[] {
  const shock = parseShock(text);
  if (!shock) throw new InvalidArgumentError(SHOCK_FORM);
  return [...shocks, shock];
}

export function addRiskOptions(command: Command): Command {
  command
    .option("--out <folder>", "where to write; needed with files of prices (default: the fit's folder)")
    .option("--weights <file>", "series, then each portfolio's shares or money (default: those last given, or equal)")
    .option("--shock <name=percent>", "a day's move to try, of a series or of market; may be repeated", addShock)
    .addOption(groupsOption("to sum the risk by"))
    .option("--json", "print all results as JSON, in place of the summary");
  return addOutlookOptions(addKeptDaysOptions(command)).option(
    "--particles <count>",
    "more give the filter and the scenarios less Monte Carlo error (default: 1000)",
    number,
  );
}

/** The shocks, under the data's spelling of their names. */
export function shocksOf({ shock = [] }: RiskFlags, names: readonly string[], { factors }: Settings) {
  const spell = spellerOf(names);
  const spelled = shock.map(([given, size]): NamedShock => {
    const isMarket = factors > 0 && given.toLowerCase() === "market" && !names.includes(given);
    const name = isMarket ? "market" : spell(given);
    if (name === undefined)
      throw new InputError(
        `There is no fitted series "${given}" to shock. Name ${factors > 0 ? "market, or " : ""}one of ${listed(names)}.`,
        "unknown-series",
      );
    return [name, size];
  });
  return shocksByName(spelled);
}

/** Refuses, before a long fit, the options that `risk` would refuse after it. */
export function checkOutlook(
  { horizon = 1, riskLevels, holidays = [], particles }: RiskFlags,
  settings: Settings,
): void {
  wholeNumber("horizon", horizon, 1, MOST_HORIZON);
  checkRiskLevels(riskLevels);
  checkHolidays(holidays);
  filterSettings({ particles }, settings);
}
