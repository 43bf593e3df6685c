// The days kept since a fit, for any command that carries on from one.
import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { inspectState, joinStates, keptDays, noteBorrowed, takeBack } from "../filter/kept-days.js";
import { type DataWarning, type Panel, rowCount } from "../panel/panel.js";
import type { Fit } from "../posterior/fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { statOf } from "./disk.js";
import { openSaved } from "./fit-files.js";
import { warnOfInputFlags, warnOfUnreadFlags } from "./idle-flags.js";
import { type InputFlags, loadPanel } from "./input.js";
import { list } from "./options.js";
import { checkFree, checkOutput, writeResults } from "./output.js";
import { printDataNotes, tableLines, warn } from "./terminal.js";

const SAVED_UPDATE = "update.voljump";
/** The writers whose files a command that carries on from a fit replaces without `--force`. */
const CARRIED_ON = ["forecast", "risk", "report", "update", "kept"];

/** The flags that `addKeptDaysOptions` adds. */
export interface KeptDaysFlags {
  readonly update?: string[];
  readonly kept?: boolean;
  readonly takeBack?: string[];
}

export function addKeptDaysOptions(command: Command): Command {
  return command
    .option("--update <files...>", "newer prices; their days are kept for later forecasts")
    .option("--kept", "list the days kept since the fit, and do nothing else")
    .option("--take-back <dates>", "kept days to remove first, separated by commas", list);
}

/** Reads `--update`, if it is given. */
export async function loadUpdate(fit: Fit, flags: InputFlags & KeptDaysFlags): Promise<Panel | undefined> {
  if (!flags.update) return void warnOfUnreadFlags(flags);
  const update = await loadPanel(flags.update, flags, fit.panel);
  warnOfInputFlags(flags, flags.update, update);
  if (flags.series && update.names.length < fit.panel.names.length)
    warn("--series only chooses what is read from the update. The forecast covers every series of the fit.");
  return update;
}

/** Where a command finds its fit and writes its results. */
export interface Places {
  readonly fitPath: string;
  readonly home: string;
  readonly out: string;
  /** Whether `out` is the fit's own folder, `home`, by any path. */
  readonly atHome: boolean;
}

/** `source` is a fit's folder, or its file. */
export async function placesOf(source: string, given: string | undefined): Promise<Places> {
  const inFolder = (await statOf(source)).isDirectory();
  const fitPath = inFolder ? join(source, SAVED_FIT) : source;
  if (!existsSync(fitPath))
    throw new InputError(`${source} holds no ${SAVED_FIT}. Give the --out folder of voljump fit.`, "no-access");
  const home = dirname(fitPath);
  const out = given ?? home;
  return { fitPath, home, out, atHome: existsSync(out) && (await realpath(out)) === (await realpath(home)) };
}

/** Refuses, before any work, to write these files among results that are not from the same fit, or over a user's own. */
export async function checkResultsFolder(
  { out, atHome }: Places,
  files: readonly string[],
  flags: KeptDaysFlags & { readonly force?: boolean },
): Promise<void> {
  if (flags.kept) return;
  const names = [...files, ...(flags.update ? [SAVED_UPDATE] : [])];
  // Another fit's folder has a report and kept days of its own.
  await checkOutput(out, atHome ? names : [SAVED_FIT, ...names], flags.force, CARRIED_ON);
  await checkFree(out, names);
}

/** The warnings about the days of `panel` that follow the fit. */
export function laterWarnings(fit: Fit, panel: Panel): DataWarning[] {
  const known = new Set(fit.panel.warnings.map(({ message }) => message));
  return panel.warnings.filter(({ message }) => !known.has(message));
}

/** Leaves out each flagged price that one of the `doubts` tells of, with its finding and its remedy. */
export const untold = (warnings: readonly DataWarning[], doubts: readonly DataWarning[]): DataWarning[] =>
  warnings.filter(
    ({ series, message }) =>
      series === undefined ||
      !doubts.some((doubt) => doubt.series === series && doubt.message.includes(message.slice(series.length + 1))),
  );

/** The days that a folder keeps, unless the fit has been made again since. */
async function stateIn(folder: string, fit: Fit): Promise<Uint8Array | null> {
  const path = join(folder, SAVED_UPDATE);
  if (!existsSync(path)) return null;
  const { bytes, belongs, dates } = await openSaved(path, (bytes) => ({ bytes, ...inspectState(fit, bytes) }));
  if (belongs) return bytes;
  const later = dates.filter((date) => date > (fit.panel.dates?.at(-1) ?? ""));
  const remedy =
    later.length > 0
      ? `Give the days from ${later[0]} to ${later.at(-1)} again with --update.`
      : "This fit has all its days, so it can be deleted.";
  warn(`${path} belongs to an earlier fit, and is not used.${dates.length > 0 ? ` ${remedy}` : ""}`);
  return null;
}

function dayLines(days: Panel, fitted: number): string[] {
  const rows = Array.from({ length: rowCount(days) }, (_, row) => {
    const moves = days.names
      .map((name, series) => ({ name, value: days.values[series][row] }))
      .filter(({ value }) => !Number.isNaN(value))
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const date = days.dates?.[row];
    return [
      date ?? `row ${fitted + row + 1}`,
      `${moves.length} of ${days.names.length}`,
      moves[0]?.value.toFixed(2) ?? "",
      moves[0]?.name ?? "",
      String(days.warnings.filter((warning) => date && warning.date === date).length || ""),
    ];
  });
  return tableLines([["day", "returns", "largest, %", "of", "warnings"], ...rows]);
}

/** The days kept beside a fit count for every forecast from it. Another output folder adds its own, and changes only those. */
export class KeptDays {
  private constructor(
    private readonly fit: Fit,
    private readonly out: string,
    /** The days beside the fit, if the output goes elsewhere. */
    private readonly base: Uint8Array | null,
    /** All kept days, less those taken back: the `state` to forecast from. */
    readonly state: Uint8Array | null,
    private readonly flags: KeptDaysFlags,
  ) {}

  static async open(fit: Fit, { home, out, atHome }: Places, flags: KeptDaysFlags): Promise<KeptDays> {
    if (flags.kept && (flags.update || flags.takeBack))
      throw new InputError(
        "--kept only lists the days. Give --update or --take-back without it.",
        "conflicting-options",
      );
    const base = atHome ? null : await stateIn(home, fit);
    const lent = base && flags.takeBack?.find((date) => inspectState(fit, base).dates.includes(date));
    if (lent)
      throw new InputError(`${lent} is kept in ${home}. Take it back there, without --out.`, "conflicting-options");
    const own = await stateIn(out, fit);
    const all = atHome ? own : joinStates(fit, base, own);
    const state = flags.takeBack ? takeBack(fit, all, flags.takeBack) : all;
    return new KeptDays(fit, out, base, state, flags);
  }

  print(): void {
    const days = keptDays(this.fit, this.state);
    const [count, fitted] = [rowCount(days), rowCount(this.fit.panel)];
    const end = this.fit.panel.dates?.at(-1) ?? `row ${fitted}`;
    const heading = `The fit ends on ${end}, and ${count === 1 ? "1 day is" : `${count || "no"} days are`} kept since.`;
    printDataNotes({ assumptions: [], warnings: days.warnings }, {});
    console.log([heading, ...(count > 0 ? ["", ...dayLines(days, fitted)] : [])].join("\n"));
  }

  /** Keeps a forecast's `state`, if the command was asked to change the days. */
  async save(state: Uint8Array | null): Promise<void> {
    if (!this.flags.takeBack && !(this.flags.update && state)) return;
    const bytes = state && this.base ? noteBorrowed(this.fit, state, this.base) : state;
    await writeResults(this.out, "update", bytes ? [[SAVED_UPDATE, () => bytes]] : [], (writer) => writer === "update");
  }
}
