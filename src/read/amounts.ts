// What the numbers in a table of weights are: shares of the whole, money, or a statement's other figures.

import { InputError } from "../errors.js";
import { fieldOf, PRICES, quoted, stem } from "../panel/words.js";
import { option } from "../remedies.js";
import type { Holding } from "./holdings.js";
import type { Notes } from "./notes.js";
import { CURRENCY, type Decimal, decimalShown, isMissing, parseNumber, uncalculated } from "./numbers.js";

export const SHARE = /weight|alloc|percent|pct|fraction|gewicht|anteil|poids|peso|权重|比例|比率|비중|^share$/i;
export const MONEY =
  /marketval|mktval|(?:current|position|holding)value|amount|notional|money|dollars|betrag|montant|市值|金额|評価額|평가금액/;
export const QUANTITY =
  /^(?:shares|sharesheld|quantity|qty|units|lots|contracts|nominal|stück|stuck|anzahl|数量|持股数|株数)$|^(?:number|no|num)(?:of)?shares$/;
export const isPrice = (heading: string): boolean =>
  PRICES.includes(fieldOf(heading) ?? "other") || /^(?:current|market|unit|share)price$/.test(stem(heading));

const HAS_CURRENCY = new RegExp(`(?<!\\p{L})(?:${CURRENCY})(?!\\p{L})`, "u");

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + (value || 0), 0);

/** Whether values make up a whole, net or gross, but for rounding. */
export const addsUpTo = (whole: number, values: readonly number[]): boolean =>
  [sum(values), sum(values.map(Math.abs))].some((total) => Math.abs(total / whole - 1) <= 0.0101);

/** Whether a column's cells add up to 1 or to 100. */
export function areShares(cells: readonly string[], decimal: Decimal): boolean {
  const values = cells.map((cell) => parseNumber(cell, decimal));
  return addsUpTo(1, values) || addsUpTo(100, values);
}

/** The decimal mark of some columns. The comma in 1,250 counts as one if the numbers are then shares, and else marks thousands. */
export function decimalOf(
  columns: readonly string[][],
  pointLikely: boolean,
  given: Decimal | undefined,
  notes: Notes,
) {
  const cells = columns.flat();
  const shown = cells.map(decimalShown).find((mark) => mark === "point" || mark === "comma");
  const doubtful = cells.find((cell) => decimalShown(cell) === "either");
  if (shown || given || !doubtful) return shown ?? given ?? "point";
  const [own, other]: Decimal[] = /\d\.\d/.test(doubtful) ? ["point", "comma"] : ["comma", "point"];
  const fractional =
    doubtful.includes("%") || (!HAS_CURRENCY.test(doubtful) && columns.some((column) => areShares(column, own)));
  const decimal = fractional || (pointLikely && own === "point") ? own : other;
  notes.assume(`${quoted(doubtful)} is read as ${parseNumber(doubtful, decimal)} (${option("decimal")} changes that).`);
  return decimal;
}

/** A holding's number in a column, NaN where it has none. */
export function amountOf({ cells, line, name }: Holding, column: number, decimal: Decimal): number {
  const cell = cells[column] ?? "";
  const value = parseNumber(cell, decimal);
  // Accounting formats write zero as a dash after the currency.
  if (!Number.isNaN(value) || isMissing(cell.replace(HAS_CURRENCY, "").trim())) return value;
  const problem =
    uncalculated(cell) ??
    `${quoted(cell)} is not a number${decimalShown(cell) ? ` with a decimal ${decimal}` : ""}. Mend it.`;
  throw new InputError(`${name} (line ${line}): ${problem}`, "invalid-data");
}

/** What a portfolio's numbers are: by their signs, else by their heading and their sum. A `small sum` may be money or percent. */
export function scaleOf(
  heading: string,
  cells: readonly string[],
  values: readonly number[],
): "fractions" | "percent" | "money" | "small sum" {
  const filled = cells.filter((_, row) => values[row]);
  const signed = filled.filter((cell) => cell.includes("%"));
  if (signed.length > 0 && signed.length < filled.length) {
    const bare = filled.find((cell) => !cell.includes("%")) ?? "";
    throw new InputError(
      `${quoted(signed[0])} has a percent sign, but ${quoted(bare)} has none. Write all alike.`,
      "invalid-data",
    );
  }
  if (signed.length > 0) return "percent";
  const currencies = new Set(filled.flatMap((cell) => HAS_CURRENCY.exec(cell) ?? []));
  if (currencies.size > 1)
    throw new InputError(
      `The amounts are in ${[...currencies].join(" and ")}. Write them in one currency.`,
      "invalid-data",
    );
  if (currencies.size > 0) return "money";
  // A spreadsheet stores 25% as 0.25, under any heading.
  if (addsUpTo(1, values)) return "fractions";
  if (heading.includes("%")) return "percent";
  if (HAS_CURRENCY.test(heading.toUpperCase()) || (MONEY.test(stem(heading)) && !SHARE.test(heading))) return "money";
  if (addsUpTo(100, values)) return "percent";
  const gross = sum(values.map(Math.abs));
  if (gross <= 5) return "fractions";
  if (gross > 500) return "money";
  return SHARE.test(heading) ? "percent" : "small sum";
}
