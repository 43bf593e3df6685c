import { InputError } from "../errors.js";
import { unguarded } from "../panel/csv.js";
import type { DataWarning } from "../panel/panel.js";
import { isDateWord, listed, quoted, stem } from "../panel/words.js";
import { addsUpTo, amountOf, areShares, decimalOf, isPrice, MONEY, QUANTITY, SHARE, scaleOf, sum } from "./amounts.js";
import { isDate, readDates } from "./dates.js";
import { findHoldings, type Holding, type Holdings } from "./holdings.js";
import { onlyFile, rowsOf, type Speller, spellerOf, type TableSource } from "./labels.js";
import { type Notes, notebook } from "./notes.js";
import { type Decimal, isNumber, parseNumber } from "./numbers.js";
import { checkOptions, type ReadOptions } from "./options.js";
import { filesOf, inFile, type NamedFile, tablesOf } from "./sources.js";
import type { Table } from "./table.js";

/** What one portfolio holds. */
export interface PortfolioWeights {
  readonly name: string;
  /** Shares of the portfolio's value, with 0.25 for 25%, or amounts of money. Neither is rescaled to a sum. */
  readonly unit: "share" | "money";
  /** By series; negative for a short position. */
  readonly weights: Readonly<Record<string, number>>;
}

/** The portfolios in a table of weights. */
export interface Weights {
  readonly portfolios: readonly PortfolioWeights[];
  readonly assumptions: readonly string[];
  readonly warnings: readonly DataWarning[];
}

/** How to read weights. `decimal` settles only numbers that leave it open. */
export interface WeightOptions extends Pick<ReadOptions, "decimal" | "seriesColumn" | "encoding"> {
  /** The panel's series. They help to find the column of names, and give each name its spelling. */
  readonly names?: readonly string[];
}

/** A column of amounts, or the product of two. */
interface Amounts {
  readonly heading: string;
  readonly column: number;
  readonly times?: number;
}

const OPTIONS = ["names", "decimal", "seriesColumn", "encoding"];
const PORTFOLIO = /^(?:portfolio|fund|account|book|strategy|depot|portefeuille)(?:name|id)?$/;
const UNNAMED = "portfolio";

const isValue = (heading: string): boolean =>
  MONEY.test(stem(heading)) || /^(?:value|wert|valeur|valor)$/.test(stem(heading));
const rounded = (value: number): number => Number(value.toPrecision(10));

/** Each column is a portfolio, but in a statement, which has prices or quantities, one column tells what is held. */
function amountColumns({ header, rows, columns, labels }: Holdings, decimal: Decimal, notes: Notes): Amounts[] {
  const all = columns.map((column) => ({ column, heading: unguarded(header[column] ?? "") }));
  const isCount = (column: number): boolean => {
    const cells = rows.map((row) => row.cells[column] ?? "");
    return (
      !areShares(cells, decimal) &&
      cells.some((cell) => !cell.includes("%") && Math.abs(parseNumber(cell, decimal)) > 5)
    );
  };
  const price = all.find(({ heading }) => isPrice(heading));
  const quantity = all.find(({ heading, column }) => QUANTITY.test(stem(heading)) && (price || isCount(column)));
  const long = labels.some((index) => PORTFOLIO.test(stem(header[index] ?? "")));
  if (!price && !quantity && !(long && all.length > 1)) return all;
  const held =
    all.find(({ heading }) => isValue(heading) && !heading.includes("%")) ??
    all.find(({ heading }) => SHARE.test(heading) || /^%|% of/i.test(heading));
  if (held) {
    notes.assume(`The holdings are read from ${quoted(held.heading)}.`);
    return [held];
  }
  if (price && quantity) {
    notes.assume(`The holdings are ${quoted(quantity.heading)} times ${quoted(price.heading)}.`);
    return [{ heading: "", column: quantity.column, times: price.column }];
  }
  const rest = all.filter((one) => one !== price && one !== quantity);
  if (rest.length > 0) return rest;
  throw new InputError(
    `${quoted(all[0].heading)} does not tell what each holding is worth. Add a column of market values or of weights.`,
    "unknown-layout",
  );
}

/** The rows of the latest date, where the table lists the holdings of several. */
function latest({ header, rows, labels }: Holdings, notes: Notes): readonly Holding[] {
  const column = labels.find(
    (index) => isDateWord(header[index] ?? "") && rows.every(({ cells }) => isDate(cells[index] ?? "")),
  );
  if (column === undefined || new Set(rows.map(({ name }) => name)).size === rows.length) return rows;
  if (new Set(rows.map(({ cells }) => cells[column])).size === 1) return rows;
  const { days } = readDates(rows.map(({ cells, line }) => ({ text: cells[column], line })));
  const last = days.reduce((a, b) => Math.max(a, b));
  const kept = rows.filter((_, row) => days[row] === last);
  const message = `There are holdings of several dates. Only those of ${kept[0].cells[column]} are read. If the rows are purchases, delete ${quoted(header[column])}.`;
  notes.warn({ kind: "several-dates", message });
  return kept;
}

/** A row without a name must be a total. A last total that the rows do not add up to may mean that some are lost. */
function checkTotals({ rows, totals }: Holdings, { column }: Amounts, decimal: Decimal, notes: Notes): void {
  let since = 0;
  for (const total of totals) {
    const stated = parseNumber(total.cells[column] ?? "", decimal);
    const between = (from: number, to: number): number[] =>
      rows.filter(({ line }) => line > from && line < to).map((row) => amountOf(row, column, decimal));
    const spans = [between(0, Infinity), between(since, total.line)];
    since = total.line;
    if (!stated || spans.some((values) => addsUpTo(stated, values))) continue;
    if (!total.name && !total.cells.some((cell) => /total/i.test(cell)))
      throw new InputError(`Line ${total.line} has an amount, but names no series. Mend or delete it.`, "invalid-data");
    const message = `Line ${total.line} is left out as a total, but has ${stated} where the holdings add up to ${rounded(sum(spans[0]))}.`;
    notes.warn({ kind: "total", line: total.line, message });
  }
}

function portfolioOf(
  name: string,
  rows: readonly Holding[],
  amounts: Amounts,
  decimal: Decimal,
  notes: Notes,
): PortfolioWeights {
  const { heading, column, times } = amounts;
  const values = rows.map((row) => {
    const amount = amountOf(row, column, decimal);
    const factor = times === undefined ? 1 : amountOf(row, times, decimal);
    if (amount && Number.isNaN(factor))
      throw new InputError(`${row.name} (line ${row.line}) has no price. Fill it in.`, "invalid-data");
    return amount * factor;
  });
  if (!values.some(Boolean)) throw new InputError(`The portfolio ${quoted(name)} holds nothing.`, "too-little-data");
  const cells = rows.map((row) => row.cells[times ?? column] ?? "");
  const found = scaleOf(times === undefined ? heading : "amount", cells, values);
  const scale = found === "small sum" ? "money" : found;
  const weights = new Map<string, number>();
  const repeated = new Set<string>();
  for (const [row, { name: series }] of rows.entries()) {
    if (Number.isNaN(values[row])) continue;
    if (weights.has(series)) repeated.add(series);
    weights.set(series, (weights.get(series) ?? 0) + values[row]);
  }
  // Dividing by 100 leaves digits that nobody wrote.
  if (scale === "percent")
    for (const [series, value] of weights) weights.set(series, Number((value / 100).toPrecision(15)));
  notes.assume(
    `The weights of ${quoted(name)} are ${scale === "money" ? "money" : `shares, ${scale === "percent" ? "in percent" : "as fractions"}`}.`,
  );
  if (repeated.size > 0) {
    const message = `${quoted(name)} lists ${listed([...repeated])} more than once. The amounts are added up.`;
    notes.warn({ kind: "repeated-holding", message });
  }
  const total = sum([...weights.values()]);
  if (scale !== "money" && Math.abs(total - 1) > 0.0101) {
    const rest = total > 1 ? "the excess counts as borrowed" : "the rest counts as cash";
    const doubt = cells.some((cell) => cell.includes("%")) ? "" : " If they are money, write a currency beside them.";
    const message = `The shares of ${quoted(name)} add up to ${rounded(100 * total)}%. They are not rescaled: ${rest}.${doubt}`;
    notes.warn({ kind: "weights-sum", message });
  }
  if (found === "small sum") {
    const message = `The weights of ${quoted(name)} add up to ${rounded(total)}, and are taken as money. Write a percent sign beside them if they are percent, or a currency if they are money.`;
    notes.warn({ kind: "weights-unit", message });
  }
  return { name, unit: scale === "money" ? "money" : "share", weights: Object.fromEntries(weights) };
}

function portfoliosIn(table: Table, spell: Speller, options: WeightOptions, notes: Notes): PortfolioWeights[] {
  const found = findHoldings(rowsOf(table), spell, options.seriesColumn, notes);
  const { header, columns, labels, totals } = found;
  const texts = columns.map((column) => found.rows.map(({ cells }) => cells[column] ?? ""));
  const decimal = table.decimal ?? decimalOf(texts, Boolean(table.pointLikely), options.decimal, notes);
  const chosen = amountColumns(found, decimal, notes);
  for (const amounts of chosen) checkTotals(found, amounts, decimal, notes);
  if (totals.length > 0) notes.assume(`Left out as totals: line ${listed(totals.map(({ line }) => `${line}`))}.`);
  const rows = latest(found, notes);
  const owner = labels.find((index) => PORTFOLIO.test(stem(header[index] ?? "")));
  const ownerOf = ({ cells }: Holding): string =>
    owner === undefined ? (table.name ?? "") : unguarded(cells[owner] ?? "");
  return [...new Set(rows.map(ownerOf))].flatMap((group) =>
    chosen.map((amounts, place) => {
      const lone = chosen.length === 1;
      const own = lone ? amounts.heading.replace(/^0$/, "") || UNNAMED : amounts.heading || `${UNNAMED} ${place + 1}`;
      const name = group && lone ? group : `${group} ${own}`.trim();
      return portfolioOf(
        name,
        rows.filter((row) => ownerOf(row) === group),
        amounts,
        decimal,
        notes,
      );
    }),
  );
}

function portfoliosOf(file: NamedFile, options: WeightOptions, notes: Notes): PortfolioWeights[] {
  const spell = spellerOf(options.names);
  const isRow = (cells: readonly string[]): boolean => cells.length > 1 && cells.some(isNumber);
  const isHeading = (key: string): boolean => SHARE.test(key) || isValue(key) || QUANTITY.test(stem(key));
  const keys = { heading: "series", test: (key: string) => spell(key) !== undefined, isHeading };
  const tables = tablesOf(file, { encoding: options.encoding }, notes, { keys, isRow });
  const portfolios = tables.flatMap((table) => portfoliosIn(table, spell, options, notes));
  if (portfolios.length === 0) throw new InputError("The weights list no holding.", "too-little-data");
  const twice = portfolios.find(({ name }, place) => portfolios.findIndex((other) => other.name === name) < place);
  if (twice) throw new InputError(`Two portfolios are named ${quoted(twice.name)}. Rename one.`, "invalid-data");
  return portfolios;
}

/**
 * Reads a table with a column of series names and a column for each portfolio, as shares or as money. Names that are
 * not among `names` are kept.
 *
 * @throws InputError when the source is damaged or ambiguous.
 */
export function readWeights(source: TableSource, options: WeightOptions = {}): Weights {
  checkOptions(options, OPTIONS);
  const file = onlyFile(filesOf(source), "weights");
  const book = notebook();
  const portfolios = inFile(file.name, () => portfoliosOf(file, options, book.about(file.name)));
  return { portfolios, assumptions: book.assumptions(), warnings: book.warnings };
}
