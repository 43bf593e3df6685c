import { InputError } from "../errors.js";
import { checkFit, type FilterOptions } from "../filter/options.js";
import type { ForecastWarning } from "../filter/results.js";
import { doubtCodes, idleEvents, seriesDoubts } from "../forecast/doubts.js";
import { nextCovariance } from "../forecast/market/covariance.js";
import { daysAhead, type Origin, reachOrigin } from "../forecast/market/origin.js";
import { checkForecastOptions, type ForecastOptions, ORIGIN_OPTIONS } from "../forecast/options.js";
import { Kernel } from "../kernel/kernel.js";
import { refuseUnknown } from "../model/settings.js";
import { coded } from "../panel/warnings.js";
import { listed } from "../panel/words.js";
import { ProgressMeter, RUN_CONTROLS } from "../parallel/progress.js";
import type { Fit } from "../posterior/fit.js";
import { option } from "../remedies.js";
import type { Contributions } from "./contributions.js";
import { equalPortfolio, type Portfolio, resolvePortfolios, type WeightsInput } from "./holdings.js";
import { lastDays } from "./last-day.js";
import { likelyJumps } from "./likely-jumps.js";
import { type MarketView, marketView } from "./market-beta.js";
import { chainError, horizonRisk, labelOf, listOf, measuresOf, sharedOut } from "./measures.js";
import {
  type Contribution,
  type GroupContribution,
  type HorizonRisk,
  type PortfolioRisk,
  type Risk,
  SOURCES,
} from "./results.js";
import { type Book, heldBy } from "./revaluation.js";
import { isShockSize, type Shock, shockOutcomes } from "./shock.js";
import { firstDay, laterDays, type Simulating } from "./simulation.js";

export interface RiskOptions
  extends Omit<ForecastOptions, "regressors" | Exclude<keyof FilterOptions, "particles" | "seed">> {
  /** Default: one portfolio, `equal`, with the same share in every series that still trades. */
  readonly weights?: WeightsInput;
  /** Each series' group or sector, to sum the contributions by. */
  readonly groups?: Readonly<Record<string, string>>;
  /** Moves to try, each by itself, in percent of the price: `{ AAPL: -10, market: -5 }`. */
  readonly shocks?: Readonly<Record<string, number>>;
}

const ASSUMPTIONS = [
  "Weights are those of the last close, and the holdings are then kept, without rebalancing.",
  "Each return is in its series' own currency: exchange rates add no risk unless the prices are in yours.",
  "Prices of one date count as simultaneous. If markets close hours apart, their correlation is understated, and so is the risk of holding both.",
  "No price more than triples in a day.",
];
/** A one-day figure whose Monte Carlo error is over this share of it gets a warning. */
const NOISY = 0.02;
const UNGROUPED = "other";

function checkShocks(shocks: RiskOptions["shocks"], { panel, settings }: Fit): Shock[] {
  return Object.entries(shocks ?? {}).map(([name, size]) => {
    if (!isShockSize(size))
      throw new InputError(
        `A shock is a move in percent, above -100 and below 200, such as -10. That of ${name} is ${String(size)}.`,
        "invalid-option",
      );
    if (panel.names.includes(name)) return { name, size, index: panel.names.indexOf(name) };
    if (name === "market" && settings.factors > 0) return { name, size };
    const choices = `${settings.factors > 0 ? "market, or " : ""}one of ${listed(panel.names)}`;
    throw new InputError(`There is no series "${name}" to shock. Name ${choices}.`, "unknown-series");
  });
}

/** A holding whose prices have stopped keeps the risk that it last had, for one row a day. */
function bookAt(
  origin: Origin,
  portfolios: readonly Portfolio[],
  horizon: number,
): { book: Book; stopped: ForecastWarning[] } {
  const spans = new Map(origin.outlooks.map(({ index, spans: own }) => [index, own]));
  const held = heldBy(portfolios);
  const jumpChances = Array.from(daysAhead(origin, horizon), (outlooks) =>
    outlooks.map((outlook) => outlook.jumpChances),
  );
  const span = (index: number, step: number): number =>
    spans.get(index)?.[step] ?? (origin.stopped.includes(index) ? 1 : 0);
  const stopped = held
    .filter(({ index }) => origin.stopped.includes(index))
    .map(({ index }) => {
      const series = origin.timeline.panel.names[index];
      const message = `${series} is held, but its prices have stopped. It counts with the daily risk that its old prices suggest, which misses whatever has happened since. Give its newer prices, or take it out of the weights.`;
      return coded({ kind: "stopped-holding", series, message });
    });
  return { book: { portfolios, held, outlooks: origin.filter.outlooks(), jumpChances, span }, stopped };
}

function byGroup(levels: readonly number[], holdings: readonly Contribution[]): GroupContribution[] {
  const groups = [...new Set(holdings.flatMap(({ group }) => group ?? []))].sort();
  return groups.map((group) => {
    const members = holdings.filter((holding) => holding.group === group);
    const lists = members.map((holding) => listOf(levels, holding));
    const weight = members.reduce((sum, holding) => sum + holding.weight, 0);
    return { group, weight, ...measuresOf(levels, (measure) => lists.reduce((sum, list) => sum + list[measure], 0)) };
  });
}

function noisy(levels: readonly number[], name: string, day: HorizonRisk): ForecastWarning[] {
  const values = listOf(levels, day);
  const worst = Math.max(
    ...listOf(levels, day.errors).map((error, measure) => error / Math.max(values[measure], day.sd)),
  );
  const message = `The one-day figures of ${name} have a Monte Carlo error of up to ${(100 * worst).toFixed(1)}% of their size. For less, fit again with more ${option("draws")}, or raise ${option("particles")}.`;
  return worst > NOISY ? [coded({ kind: "noisy", message })] : [];
}

/** Where a portfolio's one-day risk sits. */
function allocation(
  { places, weights }: Portfolio,
  context: {
    names: readonly string[];
    levels: readonly number[];
    markets: readonly MarketView[];
    groups: RiskOptions["groups"];
    warnings: readonly ForecastWarning[];
  },
  day: HorizonRisk,
  contributions: Contributions,
): Pick<PortfolioRisk, "beta" | "holdings" | "groups" | "sources" | "doubts"> {
  const { names, levels, markets, groups, warnings } = context;
  const holdings = sharedOut(levels, day, contributions.holdings).map((measures, j): Contribution => {
    const series = names[places[j]];
    return {
      series,
      weight: weights[j],
      group: groups ? (Object.hasOwn(groups, series) && groups[series]) || UNGROUPED : null,
      beta: markets.reduce((sum, { betas }) => sum + betas[places[j]], 0) / markets.length,
      ...measures,
      doubts: [...new Set(warnings.filter((warning) => warning.series === series).map(({ kind }) => kind))],
    };
  });
  const sources = sharedOut(levels, day, contributions.sources).map((measures, source) => [SOURCES[source], measures]);
  return {
    beta: holdings.reduce((sum, { weight, beta }) => sum + weight * beta, 0),
    holdings,
    groups: byGroup(levels, holdings),
    sources: Object.fromEntries(sources),
    doubts: doubtCodes(
      warnings,
      holdings.map(({ series }) => series),
    ),
  };
}

async function riskWith(kernel: Kernel, fit: Fit, options: RiskOptions): Promise<Risk> {
  const { names } = fit.panel;
  const request = checkForecastOptions(fit, options);
  const { horizon, riskLevels: levels, settings } = request;
  const shocks = checkShocks(options.shocks, fit);
  const given = options.weights === undefined ? null : resolvePortfolios(options.weights, names);
  const origin = await reachOrigin(kernel, fit, { ...options, ...request });
  const { timeline, targets } = origin;
  const live = [...names.keys()].filter((index) => !origin.stopped.includes(index));
  const portfolios = given ?? [equalPortfolio(live)];
  const { book, stopped } = bookAt(origin, portfolios, horizon);
  const markets = book.outlooks.map((outlook) => marketView(outlook, live));
  const runAt = (rows: number): Simulating => ({
    kernel,
    levels,
    signal: options.signal,
    effort: settings.particles / 1000,
    stream: [settings.seed, "risk", rows],
  });
  const run = runAt(timeline.rows);

  const meter = new ProgressMeter("simulating", 3 + shocks.length, options.onProgress);
  const counted = async <Result>(work: Result | Promise<Result>): Promise<Result> => {
    const result = await work;
    meter.add(1);
    return result;
  };
  const first = await counted(firstDay(run, book, markets));
  const later = await counted(horizon > 1 ? laterDays(run, book) : []);
  const last = await counted(lastDays(runAt(timeline.rows - 1), origin, book));
  const shocked: Awaited<ReturnType<typeof shockOutcomes>>[] = [];
  for (const shock of shocks) shocked.push(await counted(shockOutcomes(run, book, markets, names, shock)));

  const horizons = portfolios.map((portfolio, p) => {
    const ofChains = chainError(book, portfolio);
    return book.jumpChances.map((_, step) =>
      horizonRisk(step > 0 ? later[p][step] : first.outcomes[p], levels, ofChains, step, targets?.[step] ?? null),
    );
  });
  const isHeld = new Set(book.held.map(({ index }) => names[index]));
  const ofHoldings = seriesDoubts(fit, timeline.panel).filter(
    ({ series }) => series === undefined || isHeld.has(series),
  );
  const ofCalendar = origin.warnings.late.filter(
    ({ series }) =>
      !stopped.some((one) => one.series === series) && (!given || series === undefined || isHeld.has(series)),
  );
  const warnings = [
    ...origin.warnings.early,
    ...stopped,
    ...ofHoldings,
    ...ofCalendar,
    ...idleEvents(fit, options.events),
    ...portfolios.flatMap(({ name }, p) => noisy(levels, name, horizons[p][0])),
  ];
  const context = { names, levels, markets, groups: options.groups, warnings };
  const result = {
    origin: timeline.panel.dates?.at(-1) ?? null,
    updatedRows: timeline.rows - timeline.fitted,
    horizon,
    riskLevels: levels,
    levels: levels.map(labelOf),
    portfolios: portfolios.map((portfolio, p) => ({
      name: portfolio.name,
      value: portfolio.value,
      horizons: horizons[p],
      ...allocation(portfolio, context, horizons[p][0], first.contributions[p]),
      shocks: shocked.map((outcomes) => outcomes[p]),
      lastDay: last?.[p] ?? null,
    })),
    jumps: likelyJumps(origin, book),
    covariance: nextCovariance(kernel, book.outlooks, names, origin.outlooks),
    assumptions: [...portfolios.flatMap(({ assumptions }) => assumptions), ...ASSUMPTIONS],
    warnings,
  };
  return Object.defineProperties(result, {
    panel: { value: timeline.panel },
    state: { value: origin.state },
  }) as unknown as Risk;
}

/**
 * What portfolios can lose from the end of a fit of `market`, or from the end of an update: over the next day and cumulated up to
 * the horizon, where that risk sits, and which holdings are likely to jump.
 */
export async function risk(fit: Fit, options: RiskOptions = {}): Promise<Risk> {
  refuseUnknown(options, ["weights", "groups", "shocks", ...ORIGIN_OPTIONS, "particles", "seed", ...RUN_CONTROLS]);
  if (!checkFit(fit).market) {
    throw new InputError(
      `A fit of ${fit.settings.model} does not tell how series move together, so it gives no portfolio's risk. Fit ${option("model", "market")}.`,
      "conflicting-options",
    );
  }
  return Kernel.lend((kernel) => riskWith(kernel, fit, options));
}
