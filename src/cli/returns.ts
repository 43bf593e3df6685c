import { writeFile } from "node:fs/promises";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { wideTable } from "../panel/csv.js";
import type { Panel } from "../panel/panel.js";
import { observe } from "../panel/stale.js";
import { warningsCsv } from "../panel/warnings.js";
import { onPath, startOf } from "./disk.js";
import { warnIdle, warnOfInputFlags } from "./idle-flags.js";
import { addInputOptions, type InputFlags, loadPanel } from "./input.js";
import { printPieces } from "./output.js";
import { printDataNotes } from "./terminal.js";
import { inFlags } from "./wording.js";

interface ReturnsFlags extends InputFlags {
  readonly keepStale?: boolean;
  readonly warnings?: string;
  readonly quiet?: boolean;
}

const DIGITS = 10;

function countZeros({ values }: Pick<Panel, "values">): number {
  return values.reduce((total, series) => series.reduce((sum, value) => (value === 0 ? sum + 1 : sum), total), 0);
}

/** Refuses to write the list of warnings over anything but an earlier one. */
async function checkList(path: string): Promise<void> {
  const header = warningsCsv([]).trim();
  if (!["", header].includes(await startOf(path, header.length)))
    throw new InputError(
      `${path} is there, and is no list of warnings. Give --warnings another file.`,
      "output-exists",
    );
}

async function printReturns(files: string[], flags: ReturnsFlags): Promise<void> {
  if (flags.warnings) await checkList(flags.warnings);
  const panel = await loadPanel(files, flags);
  const seen = flags.keepStale ? panel : observe(panel);
  const list = flags.warnings;
  if (list) await onPath("write", list, () => writeFile(list, warningsCsv(inFlags(panel.warnings))));
  if (!flags.quiet) {
    warnOfInputFlags(flags, files, panel);
    if (panel.kind === "counts") warnIdle(flags, ["keepStale"], "on counts");
    const stale = countZeros(panel) - countZeros(seen);
    const note = `Zero returns left empty as stale prices: ${stale} (--keep-stale prints them).`;
    const assumptions = stale > 0 ? [...panel.assumptions, note] : panel.assumptions;
    printDataNotes({ ...panel, assumptions }, flags, list ?? "a file if you add --warnings FILE");
  }
  await printPieces(wideTable(panel.dates, panel.names, seen.values, DIGITS).pieces());
}

/** Adds `voljump returns`. */
export function addReturnsCommand(program: Command): void {
  const command = program
    .command("returns")
    .description("print the percent log-returns that the model will see")
    .argument("<files...>", "files or folders of prices or returns; - for standard input");
  addInputOptions(command)
    .option("--keep-stale", "print stale prices as zero returns, not as missing")
    .option("--warnings <file>", "list every warning in this CSV file")
    .option("--quiet", "print no assumptions or warnings")
    .action(printReturns);
}
