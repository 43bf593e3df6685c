// The page's work. It runs in a worker, which holds the data and the fit, so that the page never waits for it.

import {
  type Fit,
  fit,
  fitTables,
  forecast,
  forecastTables,
  InputError,
  loadFit,
  type ModelOptions,
  type Panel,
  type Progress,
  type ReadOptions,
  type RiskOptions,
  type RunControls,
  readPanel,
  risk,
  riskTables,
  saveFit,
  simulate,
  type Tables,
} from "../index.js";
import { partsOf } from "../model/parts.js";
import { type ModelName, resolveSettings } from "../model/settings.js";
import { rowCount } from "../panel/panel.js";
import { observe } from "../panel/stale.js";
import { SAVED_FIT } from "../posterior/save.js";
import { type Content, fitContent, forecastContent, riskContent, spanOf } from "../report/content.js";
import { dataNotices } from "../report/fit-findings.js";
import { frameOf } from "../report/fit-view.js";
import { dayName, fixed } from "../report/format.js";
import { reportHtml } from "../report/html.js";
import type { Notice } from "../report/top.js";
import { MAGIC } from "../storage/container.js";
import type { WorkbookOptions } from "../xlsx.js";
import { type Attachment, bytesOf, holdsWeights, READERS, tablesIn } from "./attachments.js";
import { SAMPLES } from "./samples.js";

/** How the data were read. */
export interface Preview {
  readonly source: string;
  readonly span: string;
  readonly assumptions: readonly string[];
  readonly notices: readonly Notice[];
  /** A header and the first rows. */
  readonly table: readonly (readonly string[])[];
  /** The model that suits the data. */
  readonly model: ModelName;
}

export type View = "Risk" | "Forecast" | "Fit";
export type Outlook = Pick<RiskOptions, "horizon" | "shocks" | "particles">;

export interface Results {
  readonly content: Content;
  readonly downloads: readonly string[];
}

type Read<Kind extends Attachment> = Awaited<ReturnType<(typeof READERS)[Kind]>>["value"];

const PREVIEW_ROWS = 4;
const PREVIEW_SERIES = 6;

const viewsOf = ({ market, panel }: Fit): View[] =>
  market ? ["Risk", "Forecast", "Fit"] : panel.kind === "counts" ? ["Fit"] : ["Fit", "Forecast"];

function previewOf(panel: Panel, source: string): Preview {
  const counts = panel.kind === "counts";
  const shown = observe(panel).values.slice(0, PREVIEW_SERIES);
  const rows = Array.from({ length: Math.min(PREVIEW_ROWS, rowCount(panel)) }, (_, row) => [
    dayName(panel.dates, row),
    ...shown.map((values) => fixed(values[row], counts ? 0 : 2)),
  ]);
  return {
    source,
    span: spanOf(frameOf({ panel }, undefined)),
    assumptions: panel.assumptions,
    notices: dataNotices(panel),
    table: [[counts ? "First counts" : "First returns, %", ...panel.names.slice(0, PREVIEW_SERIES)], ...rows],
    model: resolveSettings({}, panel).model,
  };
}

export class Session {
  private panel?: Panel;
  private result?: Fit;
  private readonly attached = new Map<Attachment, File>();
  private files = new Map<string, () => string | Uint8Array<ArrayBuffer>>();
  private running = new AbortController();

  constructor(private readonly onProgress: (progress: Progress) => void) {}

  /** The place of the weights among dropped files, or −1. Only the smallest can be, and a lone file only beside data. */
  async weightsAmong(files: readonly File[]): Promise<number> {
    const smallest = files.reduce((least, file) => (file.size < least.size ? file : least));
    return (files.length > 1 || this.panel) && (await holdsWeights(smallest)) ? files.indexOf(smallest) : -1;
  }

  /** Reads data files; or opens a saved fit, and gives its views. */
  async open(
    files: readonly File[],
    { sheet, ...options }: ReadOptions & WorkbookOptions,
  ): Promise<{ preview: Preview; views?: View[] }> {
    const source = files.length === 1 ? files[0].name : `${files.length} files`;
    if (files[0].name.endsWith(".voljump") || (await files[0].slice(0, MAGIC.length).text()) === MAGIC) {
      if (files.length > 1)
        throw new InputError("Open a saved fit on its own, without other data.", "conflicting-options");
      const saved = loadFit(await bytesOf(files[0]));
      [this.panel, this.result] = [saved.panel, saved];
      return { preview: { ...previewOf(saved.panel, source), model: saved.settings.model }, views: viewsOf(saved) };
    }
    const panel = readPanel(await tablesIn(files, { sheet }), options);
    if (rowCount(panel) === 0)
      throw new InputError("The data hold one row of prices, and a return needs two.", "too-little-data");
    this.panel = panel;
    return { preview: previewOf(panel, source) };
  }

  sample(name: keyof typeof SAMPLES): { preview: Preview } {
    this.panel = simulate(SAMPLES[name]).panel;
    return { preview: { ...previewOf(this.panel, "A simulated sample"), model: SAMPLES[name].model } };
  }

  /** Takes a file, or with null drops it, and says how it reads against the data. One that is refused stays, to be seen and removed. */
  async attach(kind: Attachment, file: File | null): Promise<string[]> {
    if (file) this.attached.set(kind, file);
    else this.attached.delete(kind);
    return file && this.panel ? (await READERS[kind](file, this.panel.names)).told : [];
  }

  /** Gives the fit's views, or null when cancelled. */
  fit(options: ModelOptions): Promise<View[] | null> {
    return this.cancellable(async (controls) => {
      const { panel } = this;
      if (!panel) throw new InputError("Choose data first.", "too-little-data");
      // A bad file is refused before the long wait.
      await this.read("groups", panel);
      const forRisk = partsOf({ model: resolveSettings(options, panel).model }).returnFactors;
      if (forRisk) await this.read("weights", panel);
      const events = forRisk && (await this.read("events", panel));
      const regressors = await this.read("regressors", panel);
      this.result = await fit(panel, { ...options, ...(events && { events }), regressors, ...controls });
      return viewsOf(this.result);
    });
  }

  /** Gives null when cancelled. */
  show(view: View, { shocks, ...outlook }: Outlook): Promise<Results | null> {
    return this.cancellable(async (controls) => {
      const fitted = this.result;
      if (!fitted) throw new InputError("Fit a model first.", "too-little-data");
      const groups = await this.read("groups", fitted.panel);
      if (view === "Fit") return this.keep(fitted, fitContent(fitted, groups), fitTables(fitted));
      const events = fitted.market ? await this.read("events", fitted.panel) : undefined;
      if (view === "Forecast") {
        const regressors = await this.read("regressors", fitted.panel);
        const ahead = await forecast(fitted, { ...outlook, events, regressors, ...controls });
        return this.keep(fitted, forecastContent(ahead, undefined, groups), forecastTables(ahead));
      }
      const weights = await this.read("weights", fitted.panel);
      const figures = await risk(fitted, { ...outlook, events, shocks, weights, groups, ...controls });
      return this.keep(fitted, riskContent(figures, fitted, groups), riskTables(figures));
    });
  }

  cancel(): void {
    this.running.abort();
  }

  download(name: string): Blob {
    const make = this.files.get(name);
    if (!make) throw new InputError(`These results have no ${name}.`, "invalid-option");
    return new Blob([make()], { type: "application/octet-stream" });
  }

  private async read<Kind extends Attachment>(kind: Kind, { names }: Panel): Promise<Read<Kind> | undefined> {
    const file = this.attached.get(kind);
    return file && ((await READERS[kind](file, names)).value as Read<Kind>);
  }

  private async cancellable<Result>(work: (controls: RunControls) => Promise<Result>): Promise<Result | null> {
    this.running = new AbortController();
    const { signal } = this.running;
    try {
      return await work({ signal, onProgress: this.onProgress });
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    }
  }

  private keep(fitted: Fit, content: Content, tables: Tables): Results {
    this.files = new Map<string, () => string | Uint8Array<ArrayBuffer>>([
      ["report.html", () => reportHtml(content)],
      [SAVED_FIT, () => saveFit(fitted)],
      ...tables,
    ]);
    return { content, downloads: [...this.files.keys()] };
  }
}
