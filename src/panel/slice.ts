import { InputError } from "../errors.js";
import { type Panel, rowCount } from "./panel.js";
import { priceBefore } from "./returns.js";
import { listed } from "./words.js";

/** Rows `start` up to but not including `end`. Nothing of the later rows is kept, their prices and warnings included. */
export function sliceRows(panel: Panel, start: number, end = rowCount(panel)): Panel {
  if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= rowCount(panel))) {
    throw new RangeError(`Rows ${start} to ${end} are not within a panel of ${rowCount(panel)} rows`);
  }
  const before = panel.dates?.[start - 1];
  const after = panel.dates?.[end];
  const priceMarks = panel.priceMarks?.map((marks, series) => {
    const opening = priceBefore(panel, series, start);
    const inside = marks.filter(({ row }) => row >= start && row < end).map((m) => ({ ...m, row: m.row - start }));
    return opening ? [{ ...opening, row: -1 }, ...inside] : inside;
  });
  return {
    ...panel,
    dates: panel.dates?.slice(start, end) ?? null,
    values: panel.values.map((values) => values.slice(start, end)),
    increments: panel.increments.map((increments) => increments.slice(start, end)),
    warnings: panel.warnings.filter(({ date }) => !(date && ((before && date <= before) || (after && date >= after)))),
    ...(priceMarks && { priceMarks }),
  };
}

/** The place of each wanted name among `names`: the exact name, or else the only one that differs just in case. */
export function findSeries(names: readonly string[], wanted: readonly string[]): number[] {
  const places = new Map(names.map((name, index) => [name, index]));
  const found = wanted.map((name) => {
    const exact = places.get(name);
    if (exact !== undefined) return exact;
    const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
    if (alike.length === 1) return names.indexOf(alike[0]);
    throw new InputError(`There is no series named "${name}". The data hold ${listed(names, 12)}.`, "unknown-series");
  });
  if (found.length === 0) throw new InputError("The list of series is empty. Name at least one.", "invalid-option");
  return [...new Set(found)];
}

/** The named series, in the order given. */
export function selectSeries(panel: Panel, names: readonly string[]): Panel {
  const places = findSeries(panel.names, names);
  const pick = <T>(all: readonly T[]): T[] => places.map((place) => all[place]);
  const kept = new Set(pick(panel.names));
  return {
    ...panel,
    names: pick(panel.names),
    values: pick(panel.values),
    increments: pick(panel.increments),
    warnings: panel.warnings.filter(({ series }) => series === undefined || kept.has(series)),
    ...(panel.priceMarks && { priceMarks: pick(panel.priceMarks) }),
  };
}
