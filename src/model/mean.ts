// The options that give returns a mean, and the regressors' values on given dates.

import { InputError } from "../errors.js";
import { isIsoDate } from "../panel/calendar.js";
import type { Regressors } from "../read/regressors.js";
import { option } from "../remedies.js";

/** Dated columns of numbers, as `readRegressors` gives them. NaN is a missing value. */
export interface RegressorTable extends Pick<Regressors, "names" | "dates"> {
  readonly values: readonly ArrayLike<number>[];
}

export interface MeanOptions {
  /** Gives each series a constant mean. Default false. */
  readonly mean?: boolean;
  /** Each adds a coefficient times its value on a return's date to the return's mean. Dates after the data's serve forecasts. */
  readonly regressors?: RegressorTable;
}

const MOST_REGRESSORS = 50;

/** Checks regressors, and gives a copy. */
export function checkRegressors(table: RegressorTable): RegressorTable {
  const { names, dates, values } = table ?? {};
  const distinct = (list: unknown): boolean =>
    Array.isArray(list) &&
    list.length > 0 &&
    new Set(list).size === list.length &&
    list.every((one) => typeof one === "string");
  const valid =
    distinct(names) &&
    distinct(dates) &&
    dates.every(isIsoDate) &&
    Array.isArray(values) &&
    values.length === names.length &&
    values.every((column) => column?.length === dates.length);
  if (!valid) {
    throw new InputError(
      `${option("regressors")} must be like { names: ["x"], dates: ["2024-05-02"], values: [[0.3]] }, with no name or date twice. readRegressors makes that from a file.`,
      "invalid-option",
    );
  }
  if (names.length > MOST_REGRESSORS)
    throw new InputError(`There are ${names.length} regressors. Give at most ${MOST_REGRESSORS}.`, "too-large");
  const numbers = values.map((column) => Float64Array.from(column as number[], (value) => value ?? NaN));
  return { names: [...names], dates: [...dates], values: numbers };
}

/** Refuses newer regressors for a fit that was made without any. */
export function refuseIdleRegressors(settings: MeanOptions, { regressors }: MeanOptions): void {
  if (regressors !== undefined && !settings.regressors)
    throw new InputError(
      `The fit has no regressors. Drop ${option("regressors")}, or fit with them.`,
      "conflicting-options",
    );
}

/** Where a design is wanted, and what to do about a gap in it. */
export interface DesignRows {
  readonly dates: readonly string[] | null;
  readonly count: number;
  readonly needed: (row: number) => boolean;
  readonly remedy: (row: number) => string;
}

/**
 * The value of each term of the mean on each row, and 0 on those that need none. `newer` values go before the model's own.
 *
 * @throws InputError when a regressor has no value on a row that needs one.
 */
export function designOf(
  { mean, regressors }: MeanOptions,
  { dates, count, needed, remedy }: DesignRows,
  newer?: RegressorTable,
): Float64Array[] {
  const design = mean ? [new Float64Array(count).fill(1)] : [];
  if (!regressors) return design;
  const tables = [newer ?? [], regressors].flat().map((table) => ({
    ...table,
    rows: new Map(table.dates.map((date, row) => [date, row])),
  }));
  const columns = regressors.names.map(() => new Float64Array(count));
  for (let row = 0; row < count; row++) {
    const date = dates?.[row] ?? "";
    for (const [place, name] of needed(row) ? regressors.names.entries() : []) {
      const value = tables
        .map(({ names, values, rows }) => values[names.indexOf(name)]?.[rows.get(date) ?? -1])
        .find(Number.isFinite);
      if (value === undefined)
        throw new InputError(`The regressor ${name} has no value on ${date}. ${remedy(row)}`, "too-little-data");
      columns[place][row] = value;
    }
  }
  return [...design, ...columns];
}

/** The mean on one row of a design. */
export const meanOn = (design: readonly Float64Array[], coefficients: readonly number[], row: number): number =>
  design.reduce((sum, column, place) => sum + coefficients[place] * column[row], 0);
