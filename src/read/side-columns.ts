// Volumes, flows and capitalisations under headings that we do not know, told from prices by their numbers.

import { nonZero, typicalSize } from "../panel/typical.js";
import { fieldOf, PRICES, quoted } from "../panel/words.js";
import { option } from "../remedies.js";
import type { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import type { Sheet } from "./values.js";

/** A wider table is a panel, in which an odd series gets a warning and stays. */
const MOST_COLUMNS = 60;
const LEAST_VALUES = 10;

/** The median size of a row's log change, over the rows that have one. */
function typicalMove(levelAt: (row: number) => number, rows: number): number {
  const all = Float64Array.from({ length: rows }, (_, row) => Math.log(levelAt(row + 1) / levelAt(row)));
  const moves = all.filter(Number.isFinite);
  return typicalSize(moves);
}

function lookAt(column: Float64Array) {
  const values = nonZero(column);
  const size = values.length < LEAST_VALUES ? NaN : typicalSize(values);
  const signed = values.filter((value) => value < 0).length > values.length / 10;
  return { column, size, signed, move: typicalMove((row) => column[row], column.length) };
}

/** The sheet without the columns that stand beside prices and are none. */
export function withoutSideColumns(sheet: Sheet, { series, input, units }: ReadOptions, notes: Notes): Sheet {
  const { names, columns, fields } = sheet;
  if (series || units || (input ?? "prices") !== "prices" || fields.length > 0) return sheet;
  if (columns.length < 2 || columns.length > MOST_COLUMNS) return sheet;
  const looks = columns.map(lookAt);
  const prices = looks.filter(({ size, signed, move }) => size > 0 && !signed && move < 0.06);
  if (prices.length === 0) return sheet;
  const kept = [...looks.entries()].flatMap(([place, { column, size, signed, move }]) => {
    const follows = (price: (typeof prices)[0]): boolean =>
      size > 1e5 * price.size && typicalMove((row) => column[row] / price.column[row], column.length) < price.move / 4;
    let kind: string | undefined;
    if (signed) kind = size > 30 ? "a flow" : undefined;
    else if (size > 1000 && move > 0.15) kind = "a volume";
    else if (prices.some(follows)) kind = "a capitalisation";
    if (!kind) return [place];
    const message = `Left out, as it moves like ${kind}: ${quoted(names[place])}. To read it, name it in ${option("series")}.`;
    notes.warn({ kind: "side-column", message });
    return [];
  });
  if (kept.length === names.length) return sheet;
  const rest = { ...sheet, names: kept.map((i) => names[i]), columns: kept.map((i) => columns[i]) };
  if (kept.length > 1 || !PRICES.includes(fieldOf(rest.names[0]) ?? "other")) return rest;
  return {
    ...rest,
    names: [sheet.ownName || "S1"],
    fields: rest.names,
    spelling: { ...sheet.spelling, unnamed: true },
  };
}
