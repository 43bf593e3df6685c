// What a person can read of a portfolio's risk on one screen.
import { listed } from "../panel/words.js";
import { listOf } from "../portfolio/measures.js";
import { type HorizonRisk, type Measures, type PortfolioRisk, type Risk, SOURCES } from "../portfolio/results.js";
import type { Fit } from "../posterior/fit.js";
import { doubtWords } from "../report/doubt-words.js";
import { money, plural } from "../report/format.js";
import { rarestLevel, SOURCE_NAMES } from "../report/risk-view.js";
import type { ChosenEvents, ChosenWeights } from "./kept-inputs.js";
import { ALL_LISTED, printable, section, signed, tableLines, wrapped } from "./terminal.js";

const LISTED = { portfolios: 6, holdings: 10, groups: 4, jumps: 3, names: 4 };

const whole = (share: number): string => `${Math.round(100 * share)}%`;
const inMoney = (value: number, figure: number): string => money((figure * value) / 100).replace("−", "-");

/** A percent of the portfolio's value, and the same in money where the weights are money. */
const amount = ({ value }: PortfolioRisk, figure: number): string =>
  `${figure.toFixed(2)}%${value === null ? "" : ` (${inMoney(value, figure)})`}`;

const change = (portfolio: PortfolioRisk, figure: number, [down, up]: readonly string[]): string =>
  `${figure < 0 ? down : up} ${amount(portfolio, Math.abs(figure))}`;

/** A part's share of the one-day expected shortfall at the rarest level. */
function shareOf(risk: Risk, { horizons }: PortfolioRisk): (part: Measures) => number {
  const level = rarestLevel(risk);
  return (part) => part.expectedShortfall[level] / horizons[0].expectedShortfall[level] || 0;
}

function heading({ portfolios, origin, updatedRows }: Risk): string {
  const since = updatedRows > 0 ? `, ${plural(updatedRows, "day")} after the fit` : "";
  const from = `from ${origin ? `the close of ${origin}` : "the last row"}${since}`;
  if (portfolios.length > 1) return `Risk of ${portfolios.length} portfolios ${from}.`;
  const [{ name, holdings, value, beta }] = portfolios;
  const worth = value === null ? "" : `, value ${Math.round(value).toLocaleString("en-US")}`;
  return `Risk of "${name}" ${from}: ${plural(holdings.length, "holding")}${worth}${beta ? `, market beta ${beta.toFixed(2)}` : ""}.`;
}

function figures(risk: Risk): string[] {
  const { portfolios, levels, riskLevels, horizon } = risk;
  const shown = portfolios.slice(0, LISTED.portfolios);
  const steps = horizon > 1 ? [0, horizon - 1] : [0];
  const cells = (day: HorizonRisk): number[] => [
    ...levels.flatMap((level) => [day.valueAtRisk[level], day.expectedShortfall[level]]),
    day.sd,
  ];
  const rows = shown.flatMap(({ name, horizons, value }) =>
    steps.flatMap((step) => {
      const day = horizons[step];
      const label = `${shown.length > 1 ? `${name}, ` : ""}${plural(day.horizon, "day")}${day.target ? `, to ${day.target}` : ""}`;
      const percents = [label, ...cells(day).map((figure) => `${figure.toFixed(2)}%`)];
      return value === null ? [percents] : [percents, ["  in money", ...cells(day).map((one) => inMoney(value, one))]];
    }),
  );
  const errors = steps.map((step) => {
    const shares = shown.flatMap(({ horizons: { [step]: day } }) => {
      const values = listOf(riskLevels, day);
      return listOf(riskLevels, day.errors).map((error, place) => error / Math.max(values[place], day.sd) || 0);
    });
    return `${(100 * Math.max(...shares)).toFixed(1)}% of a figure for ${plural(step + 1, "day")}`;
  });
  const level = rarestLevel(risk);
  return [
    ...tableLines([["loss over", ...levels.flatMap((one) => [`VaR ${one}`, `ES ${one}`]), "sd"], ...rows]),
    ...(portfolios.length > shown.length ? [`  portfolio.csv has ${portfolios.length - shown.length} more.`] : []),
    ...wrapped(
      `The value at risk (VaR ${level}) is the loss that is exceeded with a chance of ${level}, and the expected shortfall (ES) the mean loss beyond it. Monte Carlo error: at most ${errors.join(", and ")}.`,
    ),
  ];
}

function lastDayLines({ portfolios }: Risk): string[] {
  const lines = portfolios.flatMap((portfolio, place) => {
    const { lastDay, name } = portfolio;
    if (!lastDay || (place > 0 && lastDay.exceeded.length === 0)) return [];
    const { valueAtRisk, exceeded } = lastDay;
    const [level] = (exceeded.length > 0 ? [...exceeded] : Object.keys(valueAtRisk)).sort(
      (a, b) => valueAtRisk[b] - valueAtRisk[a],
    );
    const limit = `its ${level} value at risk of ${amount(portfolio, valueAtRisk[level])}`;
    const verdict =
      exceeded.length > 0 ? `, which EXCEEDED ${limit}` : `, ${lastDay.return < 0 ? "within" : "against"} ${limit}`;
    const who = portfolios.length > 1 ? `"${name}"` : "the portfolio";
    return `On ${lastDay.date ?? "the last row"} ${who} ${change(portfolio, lastDay.return, ["lost", "gained"])}${verdict}.`;
  });
  const named = (label: string, of: (day: NonNullable<PortfolioRisk["lastDay"]>) => readonly string[]): string[] => {
    const names = [...new Set(portfolios.flatMap(({ lastDay }) => (lastDay ? of(lastDay) : [])))];
    return names.length > 0 ? [`${label}: ${listed(names, LISTED.names)}.`] : [];
  };
  return [
    ...lines,
    ...named("Jumped that day", ({ jumped }) => jumped.map((one) => `${one.series} (${signed(one.return)}%)`)),
    ...named("Without a return that day, and counted as unchanged", ({ missing }) => missing),
  ];
}

function allocation(risk: Risk, portfolio: PortfolioRisk): string[] {
  const { name, holdings, groups, sources, value } = portfolio;
  const level = rarestLevel(risk);
  const share = shareOf(risk, portfolio);
  const largest = <Part extends Measures>(parts: readonly Part[]): Part[] =>
    parts.toSorted((a, b) => share(b) - share(a));
  const rows = largest(holdings)
    .slice(0, holdings.length > ALL_LISTED ? LISTED.holdings : ALL_LISTED)
    .map((held) => [
      held.series,
      `${(100 * held.weight).toFixed(1)}%`,
      `${(100 * share(held)).toFixed(1)}%`,
      ...(value === null ? [] : [inMoney(value, held.expectedShortfall[level])]),
    ]);
  const header = [
    holdings.length > rows.length ? `largest ${rows.length} of ${holdings.length}` : "holding",
    "weight",
    "share of risk",
    ...(value === null ? [] : ["in money"]),
  ];
  const byGroup = largest(groups).map((group) => `${group.group} ${whole(share(group))}`);
  const bySource = SOURCES.filter((source) => Math.abs(share(sources[source])) > 1e-6).map(
    (source) => `${SOURCE_NAMES[source].toLowerCase()} ${whole(share(sources[source]))}`,
  );
  return [
    `Where the risk${risk.portfolios.length > 1 ? ` of "${name}"` : ""} sits, as shares of the one-day ES ${level}:`,
    ...(holdings.length > 1 ? tableLines([header, ...rows]) : []),
    ...(byGroup.length > 0 ? [`  By group: ${listed(byGroup, LISTED.groups)}.`] : []),
    `  By source: ${bySource.join(", ")}.`,
  ];
}

function shockLines({ portfolios: [portfolio, ...others], covariance }: Risk): string[] {
  return portfolio.shocks.map(({ name, size, mean, lower, upper, direct, rest }) => {
    const what = name === "market" && !covariance.series.includes(name) ? "the market" : name;
    const who = others.length > 0 ? `"${portfolio.name}"` : "the portfolio";
    const split = direct === 0 ? "" : `: ${signed(direct, 2)}% on ${name}, ${signed(rest, 2)}% on the rest`;
    const range = `90% range: ${signed(lower)}% to ${signed(upper)}%`;
    return `If ${what} moves ${size > 0 ? "+" : ""}${size}% in a day, ${who} ${change(portfolio, mean, ["loses", "gains"])}${split}. ${range}.`;
  });
}

function jumpLines({ jumps, horizon }: Risk): string[] {
  if (jumps.length === 0) return [];
  const shown = jumps.slice(0, LISTED.jumps);
  const lines = tableLines(
    shown.map(({ series, probability, size }) => [
      series,
      `${(100 * probability).toFixed(probability < 0.1 ? 1 : 0)}% chance`,
      `of a jump of about ±${size.toFixed(1)}%`,
    ]),
  );
  return [
    `Likeliest to jump within ${plural(horizon, "day")}:`,
    ...shown.map(({ likeliest: { cause, reason, target, horizon: ahead } }, row) =>
      cause === "usual"
        ? `${lines[row]}  at ${reason}`
        : `${lines[row]}  likeliest on ${target ?? `day ${ahead}`}: ${reason}`,
    ),
  ];
}

function doubtLines(risk: Risk): string[] {
  const [portfolio] = risk.portfolios;
  const share = shareOf(risk, portfolio);
  const doubted = portfolio.holdings.filter(({ doubts }) => doubts.length > 0).sort((a, b) => share(b) - share(a));
  const ofAll = [...new Set(risk.warnings.flatMap(({ series, kind }) => (series === undefined ? kind : [])))];
  const names = listed(
    doubted.map(({ series }) => series),
    LISTED.names,
  );
  const carried = whole(doubted.reduce((sum, held) => sum + share(held), 0));
  const found = [
    ...(ofAll.length > 0 ? [`all figures (${doubtWords(ofAll)})`] : []),
    ...(doubted.length > 0 ? [`${plural(doubted.length, "holding")} with ${carried} of the risk (${names})`] : []),
  ];
  if (found.length === 0 && risk.warnings.length > 0) found.push("holdings of other portfolios");
  return found.length > 0 ? [`In doubt: ${found.join("; ")}. The warnings say why.`] : [];
}

/** The figures of the first few portfolios, and the details of the first. */
export function riskSummary(risk: Risk): string {
  return [
    heading(risk),
    ...section(figures(risk)),
    ...section(lastDayLines(risk)),
    ...section(allocation(risk, risk.portfolios[0])),
    ...section(shockLines(risk)),
    ...section(jumpLines(risk)),
    ...section(doubtLines(risk)),
    ...section(wrapped(`Assumed: ${risk.assumptions.join(" ")}`)),
  ]
    .map(printable)
    .join("\n");
}

/** Which weights, groups and events were used, since a folder remembers them. */
export function inputLines(
  { settings, market }: Fit,
  { weights, groups, events }: { weights?: ChosenWeights; groups?: string; events?: ChosenEvents },
): string[] {
  const ofWeights = !weights
    ? "equal shares in every series that still trades (--weights gives your own)"
    : weights.kept
      ? `those of ${weights.file}, unchanged since they were given${weights.kept.origin ? ` for ${weights.kept.origin}` : ""}`
      : weights.file;
  const ofEvents = [
    ...(settings.events?.length ? [`${settings.events.length} given to the fit`] : []),
    ...(events ? [`${events.events.length} in ${events.file}`] : []),
  ];
  const unseen = market?.predictors.find(({ name }) => name === "event")?.cases === 0;
  const guessed = unseen && [...(settings.events ?? []), ...(events?.events ?? [])].some(({ series }) => series);
  const others = [
    ...(groups ? [`Groups: ${groups}.`] : []),
    ...(ofEvents.length > 0 ? [`Events: ${ofEvents.join(", and ")}.`] : []),
  ];
  return [
    [`Weights: ${ofWeights}.`, ...others].join(" "),
    ...(guessed ? ["The fit saw no past event of a series, so the effect of one is only the prior's guess."] : []),
  ];
}
