import { gunzipSync } from "fflate";
import { type SeriesArrays, toPanel } from "./arrays.js";
import { dayNumber } from "./calendar.js";
import { checkOptions, type ReadOptions } from "./options.js";
import type { Panel } from "./panel.js";
import { makePanel } from "./returns.js";
import { selectSeries } from "./slice.js";

/** A file's name, and its text or bytes. */
export interface NamedFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** What `readPanel` reads. */
export type PanelSource = string | Uint8Array | readonly NamedFile[] | SeriesArrays;

/** Reads a wide CSV of prices, returns or counts. */
export function readPanel(source: PanelSource, options: ReadOptions = {}): Panel {
  checkOptions(options);
  const content = (source as NamedFile[])[0]?.content ?? source;
  if (typeof content !== "string" && !(content instanceof Uint8Array)) return toPanel(source as SeriesArrays);
  const text =
    typeof content === "string"
      ? content
      : new TextDecoder().decode(content[0] === 0x1f ? gunzipSync(content) : content);
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const names = header.slice(1);
  const columns = names.map((_, i) => Float64Array.from(rows, (row) => (row[i + 1] ? Number(row[i + 1]) : NaN)));
  const signed = columns.some((column) => column.some((value) => value < 0));
  const whole = columns.every((column) => column.every((value) => !(value % 1)));
  const input = options.input ?? (signed ? "log-returns" : whole ? "counts" : "prices");
  const panel = makePanel(
    { names, columns, days: rows.map((row) => dayNumber(row[0])) },
    { input, units: options.units },
  );
  return options.series ? selectSeries(panel, options.series) : panel;
}
