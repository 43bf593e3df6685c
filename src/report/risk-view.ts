// What a risk report shows. Nothing here grows with the length of the data, so a daily update can afford it.
import { type Panel, rowCount } from "../panel/panel.js";
import {
  type Contribution,
  type JumpChance,
  type JumpOutlook,
  type Measures,
  type PortfolioRisk,
  type Risk,
  SOURCES,
} from "../portfolio/results.js";
import { type Groups, groupsOf } from "../read/groups.js";
import { type CorrelationView, correlationView } from "./correlation.js";
import { pastRows } from "./forecast-view.js";
import { NO_GROUP } from "./format.js";

/** A holding's, a group's or a source's part of the one-day measures, at the rarest level. */
export interface Share {
  readonly name: string;
  /** As a share of the portfolio's value; NaN for a source. */
  readonly weight: number;
  readonly sd: number;
  readonly valueAtRisk: number;
  readonly expectedShortfall: number;
}

export type Holding = Share & Pick<Contribution, "group" | "beta" | "doubts">;

export interface PortfolioView
  extends Pick<PortfolioRisk, "name" | "value" | "beta" | "horizons" | "lastDay" | "shocks"> {
  /** These and the groups are in descending order of their expected shortfall. */
  readonly holdings: readonly Holding[];
  readonly groups: readonly Share[];
  readonly sources: readonly Share[];
  /** What the same holdings were worth on the last rows, in percent above their value at the origin. */
  readonly history: readonly number[];
}

export interface JumpView extends Omit<JumpOutlook, "days"> {
  /** On each of the calendar's days, the chance in percent, and its reason unless that is the usual rate. */
  readonly chances: readonly number[];
  readonly reasons: readonly (Pick<JumpChance, "cause" | "reason"> | null)[];
}

export interface RiskView {
  /** The last `past` rows of the data, then the days ahead. */
  readonly days: readonly string[];
  readonly past: number;
  readonly levels: readonly string[];
  /** The rarest of them, which the charts show. */
  readonly level: string;
  readonly portfolios: readonly PortfolioView[];
  readonly correlation: CorrelationView;
  readonly jumps: readonly JumpView[];
}

export const SOURCE_NAMES = {
  market: "The market",
  otherFactors: "Other factors",
  ownMoves: "Own moves",
  jumps: "Own jumps",
};
const CALENDAR_DAYS = 20;

export const rarestLevel = ({ levels, riskLevels }: Risk): string =>
  levels[riskLevels.indexOf(Math.min(...riskLevels))];

const byShortfall = (a: Share, b: Share): number => b.expectedShortfall - a.expectedShortfall;

export function sumsByGroup(holdings: readonly Holding[]): Share[] {
  if (holdings.every(({ group }) => group === null)) return [];
  const nameOf = ({ group }: Holding): string => group || NO_GROUP;
  return [...new Set(holdings.map(nameOf))]
    .map((name) => {
      const members = holdings.filter((holding) => nameOf(holding) === name);
      const [weight, sd, valueAtRisk, expectedShortfall] = (
        ["weight", "sd", "valueAtRisk", "expectedShortfall"] as const
      ).map((key) => members.reduce((sum, member) => sum + member[key], 0));
      return { name, weight, sd, valueAtRisk, expectedShortfall };
    })
    .sort(byShortfall);
}

function historyOf({ holdings }: PortfolioRisk, panel: Panel | undefined, past: number): number[] {
  const history = new Array<number>(past).fill(0);
  if (!panel) return history;
  const columns = new Map(panel.names.map((name, index) => [name, panel.values[index]]));
  for (const { series, weight } of holdings) {
    const returns = columns.get(series)?.subarray(-past) ?? [];
    for (let at = past - 2, since = 0; at >= 0; at--) {
      since += returns[at + 1] || 0;
      history[at] += 100 * weight * Math.expm1(-since / 100);
    }
  }
  return history;
}

/** A result that went through JSON has no `panel`, and its report then no past. */
export function riskView(risk: Risk, groups: Groups | undefined): RiskView {
  const { levels, horizon, origin } = risk;
  const panel: Panel | undefined = risk.panel;
  const level = rarestLevel(risk);
  const past = panel ? pastRows({ panel, horizon }) : 1;
  const names = seriesOf(risk);
  const given = groups === undefined ? null : new Map(groupsOf(groups, names).map((group, i) => [names[i], group]));
  const share = (name: string, weight: number, { sd, valueAtRisk, expectedShortfall }: Measures): Share => ({
    name,
    weight,
    sd,
    valueAtRisk: valueAtRisk[level],
    expectedShortfall: expectedShortfall[level],
  });
  const portfolios = risk.portfolios.map((portfolio): PortfolioView => {
    const { name, value, beta, horizons, lastDay, shocks } = portfolio;
    const holdings = portfolio.holdings.map((held) => ({
      ...share(held.series, held.weight, held),
      group: given?.get(held.series) ?? held.group,
      beta: held.beta,
      doubts: held.doubts,
    }));
    return {
      ...{ name, value, beta, horizons, lastDay, shocks },
      holdings: holdings.sort(byShortfall),
      groups: sumsByGroup(holdings),
      sources: SOURCES.map((source) => share(SOURCE_NAMES[source], NaN, portfolio.sources[source])),
      history: historyOf(portfolio, panel, past),
    };
  });
  const weightiest = portfolios.flatMap(({ holdings }) => holdings).sort((a, b) => Math.abs(b.sd) - Math.abs(a.sd));
  const mapped = [...new Set(weightiest.map(({ name }) => name))];
  const dates = panel?.dates?.slice(-past) ?? (origin ? [origin] : null);
  const numbered = (ahead: number): string => (panel ? `day ${rowCount(panel) + ahead}` : `day +${ahead}`);
  return {
    days: [
      ...(dates ?? Array.from({ length: past }, (_, i) => numbered(i + 1 - past))),
      ...portfolios[0].horizons.map(({ target, horizon: ahead }) => target ?? numbered(ahead)),
    ],
    past,
    levels,
    level,
    portfolios,
    correlation: correlationView(risk.covariance, mapped),
    jumps: risk.jumps.map(({ days, ...outlook }) => {
      const shown = days.slice(0, CALENDAR_DAYS);
      return {
        ...outlook,
        chances: shown.map(({ probability }) => Math.round(1e4 * probability) / 100),
        reasons: shown.map(({ cause, reason }) => (cause === "usual" ? null : { cause, reason })),
      };
    }),
  };
}

export const seriesOf = ({ panel, covariance, portfolios }: Risk): readonly string[] =>
  panel?.names ?? [
    ...new Set([...covariance.series, ...portfolios.flatMap(({ holdings }) => holdings.map(({ series }) => series))]),
  ];

/** Those of a portfolio's holdings, the likeliest first. */
export function jumpsOf({ jumps }: RiskView, { holdings }: PortfolioView): JumpView[] {
  const held = new Set(holdings.map(({ name }) => name));
  return jumps.filter(({ series }) => held.has(series));
}

/** A part's share of the whole expected shortfall. */
export function shareOfRisk({ sources }: PortfolioView): (part: Share) => number {
  const whole = sources.reduce((sum, { expectedShortfall }) => sum + expectedShortfall, 0);
  return ({ expectedShortfall }) => (whole === 0 ? 0 : expectedShortfall / whole);
}
