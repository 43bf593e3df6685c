// The results of `voljump risk` as files, as warnings and as JSON.
import { join } from "node:path";
import type { DataWarning } from "../panel/panel.js";
import { summarizeWarnings, warningsCsv } from "../panel/warnings.js";
import type { Risk } from "../portfolio/results.js";
import { riskTables } from "../portfolio/tables.js";
import type { Fit } from "../posterior/fit.js";
import type { Weights } from "../read/weights.js";
import { riskContent } from "../report/content.js";
import { laterWarnings, untold } from "./kept-days.js";
import { printPieces, writeResults } from "./output.js";
import { type GroupsByName, REPORT, writeReport } from "./report-files.js";
import type { RiskFlags } from "./risk-options.js";
import { warn } from "./terminal.js";
import { inFlags } from "./wording.js";

const RISK_WARNINGS = "risk-warnings.csv";

/** The files that a run with these flags is all but sure to write. */
export const riskFiles = ({ shock, groups, report }: RiskFlags): string[] => [
  ...["portfolio.csv", "contributions.csv", "sources.csv", "covariance.csv", "likely-jumps.csv", RISK_WARNINGS],
  ...(shock ? ["shocks.csv"] : []),
  ...(groups ? ["group-contributions.csv"] : []),
  ...(report ? [REPORT] : []),
];

/** The warnings of the figures, then those about the weights and the days since the fit. */
const allWarnings = (result: Risk, fit: Fit, weights: Weights | undefined): DataWarning[] =>
  inFlags([...result.warnings, ...(weights?.warnings ?? []), ...laterWarnings(fit, result.panel)]);

export async function writeRiskResults(
  out: string,
  result: Risk,
  { fit, weights, groups, report }: { fit: Fit; weights?: Weights; groups?: GroupsByName; report: boolean },
): Promise<void> {
  const tables = riskTables(result).set(RISK_WARNINGS, () => warningsCsv(allWarnings(result, fit, weights)));
  await writeResults(out, "risk", tables, (writer) => writer === "risk");
  const content = () => riskContent({ ...inFlags(result), panel: result.panel }, inFlags(fit), groups);
  if (report) await writeReport(out, "report", content);
}

/** Doubts that date from the fit come back every morning, so they get less room than the news. */
export function printRiskWarnings(out: string, { warnings, panel }: Risk, fit: Fit): void {
  const end = fit.panel.dates?.at(-1) ?? "";
  const isNews = ({ series, date = "", kind }: Risk["warnings"][number]): boolean =>
    series === undefined || date > end || kind === "stopped-holding" || kind === "halted";
  const news = [...untold(laterWarnings(fit, panel), warnings), ...warnings.filter(isNews)];
  const standing = warnings.filter((warning) => !isNews(warning));
  const lines = [...summarizeWarnings(news), ...summarizeWarnings(standing, 1)];
  for (const line of lines) warn(line);
  if (lines.length < news.length + standing.length)
    console.error(`All warnings are listed in ${join(out, RISK_WARNINGS)}.`);
}

/** The covariance comes last and row by row, since that of a large panel is more than a string can hold. */
export function printJson(result: Risk, fit: Fit, weights: Weights | undefined): Promise<void> {
  const { covariance, ...rest } = { ...inFlags(result), warnings: allWarnings(result, fit, weights) };
  function* pieces(): Generator<string> {
    yield `${JSON.stringify(rest).slice(0, -1)},"covariance":{"series":${JSON.stringify(covariance.series)},"rows":[`;
    for (const [place, row] of covariance.rows.entries()) yield `${place > 0 ? "," : ""}${JSON.stringify(row)}`;
    yield "]}}\n";
  }
  return printPieces(pieces());
}
