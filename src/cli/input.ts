import { isUtf8 } from "node:buffer";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../errors.js";
import { checkSize } from "../panel/limits.js";
import { type Panel, rowCount } from "../panel/panel.js";
import { openParquet } from "../parquet.js";
import { type DatedEvent, readEvents } from "../read/events.js";
import { groupsIn } from "../read/groups.js";
import { CHOICES, type ReadOptions } from "../read/options.js";
import { type NamedFile, readPanel } from "../read/read.js";
import { type Regressors, readRegressors } from "../read/regressors.js";
import { DATA_FILE } from "../read/sources.js";
import { readWeights, type Weights } from "../read/weights.js";
import { openWorkbooks, type WorkbookOptions } from "../xlsx.js";
import { onPath, statOf } from "./disk.js";

/** The flags that `addInputOptions` adds, as commander gives them. */
export type InputFlags = Omit<ReadOptions, "after"> & WorkbookOptions;

/** Adds a comma-separated list to the items so far. An item in double quotes may hold commas. */
function addItems(text: string, items: string[] = []): string[] {
  const parts = [...text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?=,|$)|[^,]+/g)];
  return [...items, ...parts.map(([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trim())];
}

/** Adds the options that say how to read the data. */
export function addInputOptions(command: Command): Command {
  const choice = (flags: string, help: string, name: keyof typeof CHOICES): Option =>
    new Option(flags, help).choices(CHOICES[name]);
  return command
    .addOption(choice("--input <kind>", "what the numbers are; worked out when not given", "input"))
    .addOption(choice("--units <units>", "the scale of returns; worked out when not given", "units"))
    .option("--series <names>", "keep only these series, separated by commas", addItems)
    .option("--from <date>", "the first date to keep, as YYYY-MM-DD")
    .option("--to <date>", "the last date to keep, as YYYY-MM-DD")
    .option("--drop-flagged", "treat returns that look like splits or spikes as missing")
    .addOption(choice("--date-order <order>", "how to read dates such as 01/02/03", "dateOrder"))
    .addOption(choice("--decimal <mark>", "how to read numbers such as 1.234", "decimal"))
    .option("--column <heading>", "the column to read where a series has several, such as Close, or its place")
    .option("--date-column <heading>", "the column of dates")
    .option("--series-column <heading>", "the column that names the series in a long table")
    .option("--missing <marks>", "further cell texts that mean a missing value, separated by commas", addItems)
    .option("--encoding <name>", "the encoding of a file that is not Unicode, such as windows-1250")
    .option("--sheet <name>", "the sheet of a workbook");
}

async function readStandardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY)
    throw new InputError("Nothing is piped to standard input. Pipe the data in, or name a file.", "too-little-data");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The data files in a folder, and in its partitions, which are folders such as ticker=AAPL. */
async function dataFiles(folder: string): Promise<string[]> {
  const entries = await onPath("read", folder, () => readdir(folder, { withFileTypes: true }));
  const partitions = new Set(
    entries.filter((one) => one.isDirectory() && one.name.includes("=")).map(({ name }) => name),
  );
  const paths: string[] = [];
  for (const name of entries.map((one) => one.name).sort()) {
    if (partitions.has(name)) paths.push(...(await dataFiles(join(folder, name))));
    else if (DATA_FILE.test(name)) paths.push(join(folder, name));
  }
  return paths;
}

/** A file's own path, or those of the data files in a folder. */
async function expand(path: string): Promise<string[]> {
  if (path === "-" || !(await statOf(path)).isDirectory()) return [path];
  const paths = await dataFiles(path);
  if (paths.length > 0) return paths;
  throw new InputError(
    `The folder ${path} holds no .csv, .tsv, .txt, .json, .xlsx or .parquet file.`,
    "too-little-data",
  );
}

async function readFiles(given: readonly string[]): Promise<NamedFile[]> {
  const paths = (await Promise.all(given.map(expand))).flat();
  let size = 0;
  for (const path of paths) if (path !== "-") size += (await statOf(path)).size;
  checkSize(size);
  const files: NamedFile[] = [];
  for (const path of paths) {
    if (path === "-") files.push({ name: "", content: await readStandardInput() });
    else files.push({ name: path, content: await onPath("read", path, () => readFile(path)) });
  }
  return openParquet(files);
}

/**
 * Reads files, folders and standard input (`-`) into one panel. Other flags than the input options are ignored.
 * Give `after` when the files update that panel: they may then be a single row.
 */
export async function loadPanel(files: readonly string[], flags: InputFlags, after?: Panel): Promise<Panel> {
  const { input, units, series, from, to, dropFlagged, dateOrder, decimal } = flags;
  const { column, dateColumn, seriesColumn, missing, encoding, sheet } = flags;
  const meaning = { input, units, series, from, to, dropFlagged, after };
  const spelling = { dateOrder, decimal, column, dateColumn, seriesColumn, missing, encoding };
  const panel = readPanel(await openWorkbooks(await readFiles(files), { sheet }), { ...meaning, ...spelling });
  if (!after && rowCount(panel) === 0)
    throw new InputError("The data hold one row of prices, and a return needs two.", "too-little-data");
  return panel;
}

/**
 * Reads a file that goes with the data. The input flags describe the data, and this file may be written otherwise, so
 * they only settle what it leaves open.
 */
async function loadBeside<T>(
  path: string,
  { encoding, sheet, dateOrder, decimal }: InputFlags,
  read: (files: NamedFile[], spelling: Pick<ReadOptions, "encoding" | "dateOrder" | "decimal">) => T,
): Promise<T> {
  const ifAmbiguous = async <R>(first: () => R | Promise<R>, second: () => R | Promise<R>): Promise<R> => {
    try {
      return await first();
    } catch (error) {
      if (error instanceof InputError && error.code === "ambiguous-data") return second();
      throw error;
    }
  };
  const packed = await readFiles([path]);
  const files = await ifAmbiguous(
    () => openWorkbooks(packed),
    () => openWorkbooks(packed, { sheet }),
  );
  const unicode = files.every(({ content }) => content instanceof Uint8Array && isUtf8(content));
  const text = { encoding: unicode ? undefined : encoding };
  return ifAmbiguous(
    () => read(files, text),
    () => read(files, { ...text, dateOrder, decimal }),
  );
}

/** Reads a file of weights. `names` are the panel's series. `printDataNotes` prints what was assumed. */
export function loadWeights(path: string, flags: InputFlags, names?: readonly string[]): Promise<Weights> {
  return loadBeside(path, flags, (files, { encoding }) =>
    readWeights(files, { names, encoding, decimal: flags.decimal }),
  );
}

/** Reads a file of known dates. `names` are the panel's series. */
export function loadEvents(path: string, flags: InputFlags, names?: readonly string[]): Promise<DatedEvent[]> {
  return loadBeside(path, flags, (files, { encoding, dateOrder }) => readEvents(files, { names, encoding, dateOrder }));
}

/** Reads a file of groups, and gives that of each of `names`. */
export function loadGroups(path: string, flags: InputFlags, names: readonly string[]): Promise<string[]> {
  return loadBeside(path, flags, (files, { encoding }) => groupsIn(files, names, encoding));
}

/** Reads a file of dated regressors. */
export function loadRegressors(path: string, flags: InputFlags): Promise<Regressors> {
  return loadBeside(path, flags, (files, spelling) => readRegressors(files, { ...spelling, missing: flags.missing }));
}
