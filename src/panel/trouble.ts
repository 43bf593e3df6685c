import { dayNumber } from "./calendar.js";
import { coarsePrices } from "./coarse.js";
import { type DataWarning, type Panel, type PriceMark, rowCount } from "./panel.js";
import { priceBefore } from "./returns.js";
import { middle, nonZero, typicalSize } from "./typical.js";
import { unlikeReturns } from "./unlike-returns.js";
import { coded } from "./warnings.js";

/** The ratios of common splits, and of a change between pounds and pence. */
const SPLIT_RATIOS = [2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100, 1000];
/** Sizes are percent log-returns. A split day also has a move of its own, of up to this. */
const SPLIT_TOLERANCE = 8;
const LEAST_SPIKE = 10;
const LEAST_LARGE_MOVE = 60;
const ALWAYS_SUSPECT = 200;
/** A suspect is this many times the median move around it: about eight standard deviations. */
const STANDS_OUT = 12;
/** A spike is undone within this many rows, to within this share of itself. */
const SPIKE_ROWS = 3;
const SPIKE_REMAINDER = 0.15;
const LARGEST_USUAL_MOVE = 8;
const LONG_STILL_ROWS = 20;
const LONG_GAP_DAYS = 30;

/** A warning about a row, with the size by which warnings of its kind are ranked. */
interface Finding {
  readonly kind: string;
  readonly row: number;
  readonly size: number;
  readonly problem: string;
  /** The rows whose returns are probably wrong. */
  readonly flagged?: readonly number[];
  /** The last row that it concerns, if that is not `row`. */
  readonly lastRow?: number;
}

/** A rise of over a millionfold is given as a power of ten, since its percent may be more than a number can hold. */
function change(value: number): string {
  const powers = value / 100 / Math.LN10;
  if (powers > 6) return `about 10^${Math.round(powers)} times the price`;
  return `${value > 0 ? "+" : ""}${(100 * Math.expm1(value / 100)).toFixed(1)}%`;
}

/** The median move within twenty rows, leaving the suspects aside. */
function usualMove(values: Float64Array, row: number, undone: number): number {
  const near = values.slice(Math.max(0, row - 20), row + 21);
  for (const suspect of [row, undone]) near[suspect - Math.max(0, row - 20)] = 0;
  const moves = nonZero(near);
  return typicalSize(moves) || 0;
}

/** The row that takes back the move of `row`, or -1. */
function undoingRow(values: Float64Array, row: number): number {
  const size = Math.abs(values[row]);
  let sum = values[row];
  for (let next = row + 1, steps = 0; next < Math.min(values.length, row + 15) && steps < SPIKE_ROWS; next++) {
    if (!values[next]) continue;
    steps++;
    sum += values[next];
    if (Math.abs(sum) < SPIKE_REMAINDER * size && Math.abs(values[next]) > (1 - SPIKE_REMAINDER) * size) return next;
  }
  return -1;
}

function oddMoves(values: Float64Array, at: (row: number) => string): Finding[] {
  const found: Finding[] = [];
  const explained = new Set<number>();
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (!(size >= LEAST_SPIKE) || explained.has(row)) continue;
    const undone = undoingRow(values, row);
    if (undone < 0 && size < LEAST_LARGE_MOVE) continue;
    if (size < Math.min(ALWAYS_SUSPECT, STANDS_OUT * usualMove(values, row, undone))) continue;
    const ratio = SPLIT_RATIOS.find((split) => Math.abs(size - 100 * Math.log(split)) < SPLIT_TOLERANCE);
    const move = `a move of ${change(values[row])}`;
    if (undone >= 0) {
      explained.add(undone);
      const problem = `${move} is undone ${at(undone)}, like a wrong price`;
      found.push({ kind: "spike", row, size, problem, flagged: [row, undone], lastRow: undone });
    } else if (ratio) {
      const problem = `${move} looks like an unadjusted ${values[row] < 0 ? `${ratio}-for-1` : `1-for-${ratio}`} split`;
      found.push({ kind: "split", row, size, problem, flagged: [row] });
    } else found.push({ kind: "large-move", row, size, problem: `${move} is large enough to check` });
  }
  return found;
}

/** Long stretches without a new price. */
function silences(values: Float64Array, increments: Uint16Array, daily: boolean): Finding[] {
  const found: Finding[] = [];
  let start = 0;
  let zeros = 0;
  for (let row = 0; row <= values.length; row++) {
    if (daily && increments[row] > LONG_GAP_DAYS) {
      found.push({ kind: "gap", row, size: increments[row], problem: `the return spans ${increments[row]} days` });
    }
    if (values[row] === 0) {
      if (zeros++ === 0) start = row;
    } else if (!Number.isNaN(values[row])) {
      if (zeros >= LONG_STILL_ROWS) {
        found.push({
          kind: "stale",
          row: start,
          lastRow: row - 1,
          size: zeros,
          problem: `no move for ${zeros} rows, which count as missing`,
        });
      }
      zeros = 0;
    }
  }
  return found;
}

/** The median days between values, where there are enough to tell. */
function usualStep(steps: ArrayLike<number>): number {
  const known = nonZero(Float64Array.from(steps));
  return known.length < 3 ? 1 : typicalSize(known);
}

function dropRows(panel: Panel, flagged: readonly (readonly number[])[]): Panel {
  const blank = <T extends Float64Array | Uint16Array>(all: readonly T[], missing: number): T[] =>
    all.map((one, series) => {
      const copy = one.slice() as T;
      for (const row of flagged[series]) copy[row] = missing;
      return copy;
    });
  const priceMarks = panel.priceMarks?.map((marks, series) =>
    [...marks, ...flagged[series].map((row) => priceBefore(panel, series, row + 1) as PriceMark)].sort(
      (a, b) => a.row - b.row,
    ),
  );
  const count = flagged.flat().length;
  return {
    ...panel,
    values: blank(panel.values, NaN),
    increments: blank(panel.increments, 0),
    assumptions: [...panel.assumptions, `Returns taken as missing because they look like splits or spikes: ${count}.`],
    ...(priceMarks && { priceMarks }),
  };
}

const rowName = ({ dates }: Panel, row: number): string => (dates ? `on ${dates[row]}` : `in row ${row + 1}`);

/** The median days between rows. */
export function rowStep({ dates }: Pick<Panel, "dates">): number {
  const days = dates?.map(dayNumber) ?? [];
  return days.length < 3 ? 1 : middle(days.slice(1).map((day, row) => day - days[row]));
}

function findingsOf(panel: Panel, series: number, daily: boolean): Finding[] {
  const values = panel.values[series];
  return [...oddMoves(values, (row) => rowName(panel, row)), ...silences(values, panel.increments[series], daily)];
}

/** Each series' findings as warnings, the worst of each kind first. */
function worded(panel: Panel, findings: readonly (readonly Finding[])[]): DataWarning[] {
  return findings
    .flatMap((found, index) => found.map((finding) => ({ ...finding, series: panel.names[index] })))
    .sort((a, b) => b.size - a.size)
    .map(({ kind, series, row, problem }) =>
      coded({
        kind,
        series,
        ...(panel.dates && { date: panel.dates[row] }),
        message: `${series} ${rowName(panel, row)}: ${problem}.`,
      }),
    );
}

/** The kinds of warning that `checkRows` gives. */
export const ROW_KINDS: readonly string[] = ["spike", "split", "large-move", "gap", "stale"];

/** What looks wrong in the rows from `start` on, seen against the earlier ones. */
export function checkRows(panel: Panel, start: number): DataWarning[] {
  if (panel.kind === "counts") return [];
  const daily = rowStep(panel) <= 4;
  const isLate = ({ row, lastRow = row }: Finding): boolean => lastRow >= start;
  const ownStep = (series: number): number => usualStep(panel.increments[series].subarray(Math.max(0, start - 250)));
  return worded(
    panel,
    panel.names.map((_, series) => findingsOf(panel, series, daily && ownStep(series) <= 4).filter(isLate)),
  );
}

/** Adds warnings about what looks wrong. With `drop`, splits and spikes become missing. */
export function checkSeries(panel: Panel, drop = false): Panel {
  const { names } = panel;
  const step = rowStep(panel);
  const unlike = unlikeReturns(panel);
  const misread = new Set(unlike.map(({ series }) => series));
  const warnings: DataWarning[] = [];
  if (step > 4) {
    const message = `The data are not daily: rows are typically ${step} days apart. The default priors are for daily data.`;
    warnings.push({ kind: "not-daily", message });
  }
  const findings = panel.values.map((values, index) => {
    const series = names[index];
    const ownStep = usualStep(panel.increments[index]);
    if (rowCount(panel) > 0 && values.every(Number.isNaN)) {
      warnings.push({ kind: "empty", series, message: `${series} has no ${panel.kind}.` });
    } else if (step <= 4 && ownStep > 4) {
      warnings.push({
        kind: "not-daily",
        series,
        message: `${series} is not daily: its values are typically ${ownStep} days apart.`,
      });
    }
    if (panel.kind === "counts" || misread.has(series)) return [];
    const moves = nonZero(values);
    const usual = typicalSize(moves);
    if (moves.length >= 20 && usual > LARGEST_USUAL_MOVE) {
      const message = `${series} typically moves by ${usual.toFixed(0)}% a row: check that its prices have enough digits, and its units.`;
      warnings.push({ kind: "erratic", series, message });
    }
    return findingsOf(panel, index, step <= 4 && ownStep <= 4);
  });
  const all = [...panel.warnings, ...unlike, ...warnings, ...coarsePrices(panel), ...worded(panel, findings)];
  const checked = { ...panel, warnings: all.map(coded) };
  return drop
    ? dropRows(
        checked,
        findings.map((found) => found.flatMap(({ flagged }) => flagged ?? [])),
      )
    : checked;
}
