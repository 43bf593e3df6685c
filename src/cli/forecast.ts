import { join } from "node:path";
import type { Command } from "commander";
import { filterSettings } from "../filter/options.js";
import { forecast } from "../forecast/forecast.js";
import type { ForecastOptions } from "../forecast/options.js";
import { forecastTables } from "../forecast/tables.js";
import type { Panel } from "../panel/panel.js";
import { warningsCsv } from "../panel/warnings.js";
import type { Fit } from "../posterior/fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { forecastContent } from "../report/content.js";
import { openFit } from "./fit-files.js";
import { addFilterOptions, addOutlookOptions, filterOptions } from "./forecast-options.js";
import { forecastSummary } from "./forecast-summary.js";
import { warnIdle, warnOfFilterFlags, warnOfMarketFlags } from "./idle-flags.js";
import { addInputOptions, type InputFlags } from "./input.js";
import {
  addKeptDaysOptions,
  checkResultsFolder,
  KeptDays,
  type KeptDaysFlags,
  laterWarnings,
  loadUpdate,
  placesOf,
  untold,
} from "./kept-days.js";
import { chooseEvents, KEPT_EVENTS, keepEvents } from "./kept-inputs.js";
import { addRunOptions, eventsOption, regressorsOf } from "./options.js";
import { checkFree, writeResults } from "./output.js";
import { type RunFlags, withProgress } from "./progress.js";
import { groupsOption, REPORT, readGroups, writeReport } from "./report-files.js";
import { printDataNotes, printWarnings } from "./terminal.js";
import { inFlags } from "./wording.js";

interface Flags
  extends InputFlags,
    RunFlags,
    KeptDaysFlags,
    Omit<ForecastOptions, "update" | "state" | "events" | "regressors"> {
  readonly regressors?: string;
  readonly events?: string;
  readonly out?: string;
  readonly groups?: string;
  readonly report: boolean;
  readonly force?: boolean;
}

const WARNINGS = "forecast-warnings.csv";

function warnOfIdleFlags(flags: Flags, fit: Fit, panel: Panel): void {
  warnOfFilterFlags(flags, [filterSettings(flags, fit.settings)]);
  warnOfMarketFlags(flags, fit.settings);
  if (!flags.report) warnIdle(flags, ["groups"], "with --no-report");
  if (!panel.dates) warnIdle(flags, ["holidays"], "on data without dates");
  if (panel.warnings.slice(fit.panel.warnings.length).some(({ kind }) => kind === "split" || kind === "spike"))
    warnIdle(
      flags,
      ["dropFlagged"],
      "on a move that shows only against earlier days. Start the update some weeks sooner",
    );
}

async function run(source: string, flags: Flags): Promise<void> {
  const places = await placesOf(source, flags.out);
  const { home, out, atHome } = places;
  const { horizon, riskLevels, holidays } = flags;
  await checkResultsFolder(places, ["forecast.csv", WARNINGS, ...(flags.report ? [REPORT] : [])], flags);
  const fit = await openFit(places.fitPath);
  const kept = await KeptDays.open(fit, places, flags);
  if (flags.kept) return kept.print();
  const groups = await readGroups(flags, fit.panel.names, home);
  const { events } = (await chooseEvents(flags, fit.panel.names, places)) ?? {};
  if (fit.market) await checkFree(out, ["covariance.csv", ...(flags.events ? [KEPT_EVENTS] : [])]);
  const update = await loadUpdate(fit, flags);
  const regressors = await regressorsOf(flags);
  const result = await withProgress(flags, "Stopped. Nothing was written.", (controls) =>
    forecast(fit, {
      horizon,
      riskLevels,
      holidays,
      events,
      regressors,
      update,
      state: kept.state,
      ...filterOptions(flags),
      ...controls,
    }),
  );
  await kept.save(result.state);
  if (flags.events && events && fit.market) await keepEvents(out, events);
  const dataWarnings = laterWarnings(fit, result.panel);
  const tables = forecastTables(result).set(WARNINGS, () =>
    warningsCsv(inFlags([...result.warnings, ...dataWarnings])),
  );
  await writeResults(out, "forecast", tables, (writer) => writer === "forecast");
  // In the fit's folder the report takes the place of the fit's, and so carries on with all that that one showed.
  const content = () => forecastContent(inFlags(result), atHome ? inFlags(fit) : undefined, groups);
  if (flags.report) await writeReport(out, "report", content, flags.groups || !atHome ? groups : undefined);
  warnOfIdleFlags(flags, fit, result.panel);
  const listedIn = join(out, WARNINGS);
  printDataNotes(
    { assumptions: update?.assumptions ?? [], warnings: untold(dataWarnings, result.warnings) },
    flags,
    listedIn,
  );
  printWarnings(result.warnings, listedIn);
  if (!flags.quiet)
    console.log(
      `${forecastSummary(result)}\nThe forecasts are in ${join(out, "forecast.csv")}${flags.report ? ` and ${REPORT}` : ""}.`,
    );
}

export function addForecastCommand(program: Command): void {
  const command = program
    .command("forecast")
    .description("forecast from a saved fit, after filtering through any newer prices")
    .argument("<folder>", `the results of voljump fit or risk, or a ${SAVED_FIT} file`)
    .option("--out <folder>", "where to write, and to keep new days (default: the fit's folder)")
    .option("--force", "write among another fit's or a comparison's results")
    .addOption(groupsOption())
    .addOption(eventsOption())
    .option("--regressors <file>", "for a fit with regressors: their values since the fit, and on the days forecast")
    .option("--seed <text>", "any text or number (default: the fit's)");
  addInputOptions(addRunOptions(addFilterOptions(addKeptDaysOptions(addOutlookOptions(command))))).action(run);
}
