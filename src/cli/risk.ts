import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "commander";
import { InputError } from "../errors.js";
import { resolvePortfolios } from "../portfolio/holdings.js";
import { risk } from "../portfolio/risk.js";
import { convergenceOf } from "../posterior/convergence.js";
import type { Fit } from "../posterior/fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { CheckpointFolder } from "./checkpoint-folder.js";
import { addFolderOptions, FIT_WARNINGS, fittablePlaces, makeFit, planFit } from "./fit.js";
import { openFit, writeFitResults } from "./fit-files.js";
import { warnIdle } from "./idle-flags.js";
import { addInputOptions } from "./input.js";
import { checkResultsFolder, KeptDays, loadUpdate, type Places, placesOf } from "./kept-days.js";
import {
  type ChosenEvents,
  type ChosenWeights,
  chooseEvents,
  chooseWeights,
  KEPT_EVENTS,
  KEPT_WEIGHTS,
  keepEvents,
  keepWeights,
  keptPath,
} from "./kept-inputs.js";
import { choicesLine } from "./market-summary.js";
import { addRunOptions, addSamplerOptions } from "./options.js";
import { checkFree } from "./output.js";
import { withProgress } from "./progress.js";
import { type GroupsByName, keepGroups, REPORT, REPORT_GROUPS, readGroups } from "./report-files.js";
import { printJson, printRiskWarnings, riskFiles, writeRiskResults } from "./risk-files.js";
import { addRiskOptions, checkOutlook, type RiskFlags, shocksOf } from "./risk-options.js";
import { inputLines, riskSummary } from "./risk-summary.js";
import { duration, printable, printDataNotes, printWarnings, warn } from "./terminal.js";

/** A fit, and what the figures are to be made from. */
interface Start {
  readonly fit: Fit;
  readonly places: Places;
  readonly kept: KeptDays;
  readonly weights?: ChosenWeights;
  readonly groups?: { readonly file: string; readonly byName: GroupsByName };
  readonly events?: ChosenEvents;
}

const holdsFit = (path: string): boolean => path.endsWith(".voljump") || existsSync(join(path, SAVED_FIT));

/** The folder of a new fit. Files of prices may be a folder too, but one without a saved fit. */
async function outFor(files: readonly string[], flags: RiskFlags): Promise<string> {
  const [first] = files;
  const folder = files.find(holdsFit);
  if (folder)
    throw new InputError(
      `${folder} holds a fit, so give it alone. To add newer prices, put --update before their files.`,
      "conflicting-options",
    );
  if (await new CheckpointFolder(first, false).exists())
    throw new InputError(
      `${first} holds an unfinished fit. Run the command that began it again, with --resume.`,
      "no-access",
    );
  if (flags.update || flags.kept || flags.takeBack)
    throw new InputError(
      `${first} holds no ${SAVED_FIT}, and --update, --kept and --take-back carry on from a fit. Give the --out folder of an earlier run.`,
      "conflicting-options",
    );
  if (flags.out !== undefined) return flags.out;
  throw new InputError(
    `${first} is not the folder of a fit. To fit it as prices, add --out with a folder for the results.`,
    "invalid-option",
  );
}

async function fromPrices(files: string[], flags: RiskFlags): Promise<Start> {
  const out = await outFor(files, flags);
  const plan = await planFit(files, { ...flags, out, model: "market" });
  const { panel, settings, extras } = plan;
  const names = fittablePlaces(panel).map((index) => panel.names[index]);
  const weights = await chooseWeights(flags, panel.names);
  if (weights) printDataNotes(weights, flags);
  if (weights) resolvePortfolios(weights, names);
  shocksOf(flags, names, settings);
  checkOutlook(flags, settings);
  await checkFree(out, [...riskFiles(flags), ...(weights ? [KEPT_WEIGHTS] : [])]);
  if (!weights && existsSync(join(out, KEPT_WEIGHTS)))
    warn(`A new fit does not take the weights that ${out} keeps: without --weights, all series have equal shares.`);

  const fit = await makeFit(plan);
  // From here on, the folder alone is enough to carry on.
  await keepWeights(out, weights, fit.panel.dates?.at(-1) ?? null);
  if (extras.groups) await keepGroups(out, extras.groups);
  await writeFitResults(out, fit, { exportDraws: flags.exportDraws, report: false });
  // Failures to converge are left out here, since the risk figures' own warnings tell of them.
  printWarnings(convergenceOf(fit).others, join(out, FIT_WARNINGS));
  const places = await placesOf(out, undefined);
  const groups = extras.groups && { file: flags.groups as string, byName: extras.groups };
  return { fit, places, kept: await KeptDays.open(fit, places, flags), weights, groups };
}

/** The flags that only a new fit has a use for. */
function fitFlags(): (keyof RiskFlags)[] {
  return addFolderOptions(addSamplerOptions(new Command()))
    .options.map((one) => one.attributeName() as keyof RiskFlags)
    .filter((name) => !["events", "seed", "force"].includes(name));
}

/** Null after `--kept`, which only lists. */
async function fromFolder(source: string, flags: RiskFlags): Promise<Start | null> {
  const places = await placesOf(source, flags.out);
  const toKeep = [...(flags.weights ? [KEPT_WEIGHTS] : []), ...(flags.events ? [KEPT_EVENTS] : [])];
  if (flags.kept && flags.json)
    throw new InputError("--kept lists the days as text. Give it without --json.", "conflicting-options");
  await checkResultsFolder(places, [...riskFiles(flags), ...toKeep], flags);
  const fit = await openFit(places.fitPath);
  if (!fit.market)
    throw new InputError(
      `${source} holds a fit of ${fit.settings.model}, which does not tell how series move together. Give voljump risk the prices, and another folder as --out.`,
      "conflicting-options",
    );
  const kept = await KeptDays.open(fit, places, flags);
  if (flags.kept) {
    kept.print();
    return null;
  }
  warnIdle(flags, fitFlags(), "on a saved fit. To fit again, give the files of prices");
  const { names } = fit.panel;
  const weights = await chooseWeights(flags, names, places);
  if (weights) printDataNotes(weights, flags);
  const keptGroups = keptPath(REPORT_GROUPS, places);
  const byName = await readGroups(flags, names, keptGroups && dirname(keptGroups));
  const groups = byName && { file: (flags.groups ?? keptGroups) as string, byName };
  return { fit, places, kept, weights, groups, events: await chooseEvents(flags, names, places) };
}

async function run(files: string[], flags: RiskFlags): Promise<void> {
  const started = performance.now();
  const isSaved = files.length === 1 && holdsFit(files[0]);
  const start = isSaved ? await fromFolder(files[0], flags) : await fromPrices(files, flags);
  if (!start) return;
  const { fit, places, kept, weights, groups, events } = start;
  const { out } = places;
  const { horizon, riskLevels, holidays, particles, seed } = flags;
  const shocks = shocksOf(flags, fit.panel.names, fit.settings);
  const update = isSaved ? await loadUpdate(fit, flags) : undefined;
  const inputs = { weights, groups: groups?.byName, events: events?.events, shocks, update, state: kept.state };
  const whenStopped = isSaved
    ? "Stopped. Nothing was written."
    : "Stopped. The fit is saved: run the same command with --resume to carry on.";
  const result = await withProgress(flags, whenStopped, (controls) =>
    risk(fit, { horizon, riskLevels, holidays, particles, seed, ...inputs, ...controls }),
  );
  await kept.save(result.state);
  await keepWeights(out, weights, result.origin);
  if (isSaved && flags.groups && groups) await keepGroups(out, groups.byName);
  if (flags.events && events) await keepEvents(out, events.events);
  await writeRiskResults(out, result, { fit, weights, groups: groups?.byName, report: flags.report });

  if (!result.panel.dates) warnIdle(flags, ["holidays"], "on data without dates");
  if (update) printDataNotes({ ...update, warnings: [] }, flags);
  printRiskWarnings(out, result, fit);
  if (flags.json) return printJson(result, fit, weights);
  if (flags.quiet) return;
  const seconds = duration((performance.now() - started) / 1000);
  const closing = [
    ...inputLines(fit, { weights, groups: groups?.file, events }),
    ...(isSaved ? [] : [choicesLine(fit)]),
    `The tables are in ${out}${flags.report ? `, and the charts in ${join(out, REPORT)}` : ""} (${seconds}).`,
  ];
  console.log([riskSummary(result), ...closing.map(printable)].join("\n"));
}

/** The fit's options whose usual help speaks of other models too. */
const HELP_FOR_MARKET: Readonly<Record<string, string>> = {
  factors: "the number of factors (default: by the number of series)",
  priors: `JSON that overrides the priors of the factors' volatilities: { "phi": { "a": 40 } }`,
  warmup: "burn-in, which also tunes the sampler (default: 200 to 500, by the number of series)",
  draws: "draws kept per chain (default: 300 to 1000, by the number of series)",
};

export function addRiskCommand(program: Command): void {
  const command = program
    .command("risk")
    .description("tell what a portfolio can lose, where that risk sits, and which holdings may jump")
    .usage("FILE... --out DIR [options]\n       voljump risk DIR [--update FILE...] [options]")
    .argument("<files...>", "files or a folder of prices, to fit market to; or the folder of such a fit, to carry on");
  addInputOptions(addFolderOptions(addRunOptions(addSamplerOptions(addRiskOptions(command))))).action(run);
  // These come with the fit's options, and leave market nothing to choose.
  for (const one of command.options) {
    if (["leverage", "sampler", "mean", "regressors"].includes(one.name())) one.hideHelp();
    one.description = HELP_FOR_MARKET[one.name()] ?? one.description;
  }
}
