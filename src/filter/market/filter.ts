import { InputError } from "../../errors.js";
import type { Kernel } from "../../kernel/kernel.js";
import { Random } from "../../kernel/random.js";
import type { Explanation } from "../../model/market/explanation.js";
import { Predictors } from "../../model/market/predictors.js";
import { rowLabel } from "../../posterior/findings.js";
import type { MarketFit } from "../../posterior/market/results.js";
import type { DatedEvent } from "../../read/events.js";
import { option } from "../../remedies.js";
import { checksum } from "../../storage/checksum.js";
import { logMeanExp } from "../counts.js";
import type { Timeline } from "../days.js";
import type { FilterSettings } from "../options.js";
import { collapseWarning, type ForecastWarning } from "../results.js";
import { absorb, advance } from "./advance.js";
import { DayPosterior } from "./day-posterior.js";
import { type DayOutlook, dayOutlooks } from "./outlook.js";

/** Raised whenever this filter changes, so that a state saved by another version is made again from the rows. */
const REVISION = 1;
/** With the default number of particles, a day's importance draws times its series come to about this many, within these limits. */
const DRAWS = { cells: 24_000, fewest: 64, most: 1024 };
/** A day whose draws are worth fewer than this is taken again with more. */
const FEWEST_EFFECTIVE = 6;
const RETAKE = 8;

/** What a saved state depends on. */
export const marketKey = ({ particles, seed }: FilterSettings, events: readonly DatedEvent[]): string =>
  JSON.stringify(["market", REVISION, particles, seed, checksum(new TextEncoder().encode(JSON.stringify(events)))]);

/** The explanations before a row. */
export interface MarketState {
  readonly row: number;
  readonly explanations: readonly Explanation[];
}

/** How a day turned out. */
export interface MarketStep {
  /** The log density of all its returns together: under each explanation, and under their even mixture. */
  readonly logDensities: readonly number[];
  readonly logDensity: number;
  /** The effective number of importance draws, over all explanations. */
  readonly ess: number;
  /** For each series, the chance that its return was a jump of its own. */
  readonly jumped: Float64Array;
}

/**
 * Takes in the rows after a fit of `market`, each with all its returns together. It carries each chain's explanation by itself,
 * and they keep equal weights: a year of hundreds of returns would put all the weight on one, and the mixture forecasts better.
 */
export class MarketFilter {
  readonly explanations: readonly Explanation[];
  /** The row to come. */
  row: number;
  /** The importance draws of a day, for each explanation. */
  readonly draws: number;
  readonly predictors: Predictors | null;
  private readonly posterior: DayPosterior;
  private readonly random: Random;
  private readonly roughRows: number[] = [];

  /** `events` are given beside the fit's own, and `targets` are the dates after the timeline's that will be asked about. */
  constructor(
    kernel: Kernel,
    readonly timeline: Timeline,
    private readonly settings: FilterSettings,
    {
      events = [],
      targets,
      resume,
    }: { events?: readonly DatedEvent[]; targets?: readonly string[] | null; resume?: MarketState },
  ) {
    const { fit, panel, fitted } = timeline;
    const market = fit.market as MarketFit;
    this.explanations = structuredClone(resume?.explanations ?? market.explanations);
    this.row = resume?.row ?? fitted;
    const usual = Math.min(Math.max(DRAWS.cells / panel.names.length, DRAWS.fewest), DRAWS.most);
    this.draws = 2 * Math.max(Math.round((usual * settings.particles) / 2000), 8);
    this.posterior = new DayPosterior(kernel, this.explanations[0]);
    this.random = new Random(kernel);
    const dates = panel.dates && [...panel.dates, ...(targets ?? [])];
    this.predictors = market.parts.includes("jumps")
      ? new Predictors(panel.names, dates, [...(fit.settings.events ?? []), ...events])
      : null;
    this.predictors?.catchUp(this.row, (row) => this.returnsOf(row).values);
  }

  get state(): MarketState {
    return { row: this.row, explanations: structuredClone(this.explanations) };
  }

  /** What each explanation expects of the row to come. It holds until that row is taken in. */
  outlooks(): DayOutlook[] {
    return dayOutlooks(this.explanations, this.predictors, this.row);
  }

  /** Takes in the row to come. Its random numbers depend on the row alone, so it makes no difference where a run stopped. */
  observe(outlooks = this.outlooks()): MarketStep {
    const { row, random, draws, explanations } = this;
    const { values, logScale } = this.returnsOf(row);
    const jumped = new Float64Array(values.length);
    let ess = 0;
    const logDensities = outlooks.map((outlook, member) => {
      const { explanation, expectedJumps } = outlook;
      random.restart(this.settings.seed, "filter", row, member);
      let day = this.posterior.take(outlook, values, draws, random);
      if (day.ess < FEWEST_EFFECTIVE) day = this.posterior.take(outlook, values, RETAKE * draws, random);
      if (!Number.isFinite(day.logDensity)) throw this.refusal(values);
      absorb(explanation, day.evidence, expectedJumps);
      advance(explanation, day.evidence);
      for (let i = 0; i < jumped.length; i++) jumped[i] += day.evidence.jump[i] / explanations.length;
      ess += day.ess;
      return day.logDensity - logScale;
    });
    if (ess < 1.5 * explanations.length) this.roughRows.push(row);
    this.predictors?.addRow(values);
    this.row++;
    return { logDensities, logDensity: logMeanExp(logDensities), ess, jumped };
  }

  /** Tells of the days whose factors the draws could not pin down. */
  get warnings(): ForecastWarning[] {
    const tell = (when: string): string =>
      `On ${when} the returns could be explained in very different ways, and the filter found only a few of them. The joint score of such a day is too low. Check its prices, or raise ${option("particles")}.`;
    return collapseWarning(this.timeline.panel, this.roughRows, tell);
  }

  /** A row's returns at the size that they would have over one row, and the log of what that divided them by in all. */
  private returnsOf(row: number): { values: Float64Array; logScale: number } {
    const { timeline } = this;
    const values = new Float64Array(timeline.panel.names.length);
    let logScale = 0;
    for (let i = 0; i < values.length; i++) {
      values[i] = timeline.value(i, row);
      const span = Number.isNaN(values[i]) ? 1 : timeline.span(i, row);
      if (span === 1) continue;
      values[i] /= Math.sqrt(span);
      logScale += 0.5 * Math.log(span);
    }
    return { values, logScale };
  }

  private refusal(values: Float64Array): InputError {
    const sizes = Array.from(values, (value, i) => Math.abs(value / this.explanations[0].own.unit[i]) || 0);
    const name = this.timeline.panel.names[sizes.indexOf(Math.max(...sizes))];
    return new InputError(
      `The return of ${name} on ${rowLabel(this.timeline, this.row)} is beyond anything its model allows. Check that price.`,
      "not-finite",
    );
  }
}
