import { fanFigures, seriesJumpingFigures } from "../charts/forecast.js";
import type { ForecastView, SeriesForecastView } from "../forecast-view.js";
import { type Child, grid, paragraph, plainTable, section } from "./dom.js";
import { seriesExplorer } from "./series-table.js";

export function forecastSections(view: ForecastView, seriesAt: (index: number) => SeriesForecastView): HTMLElement[] {
  function detailOf(index: number): Child[] {
    const series = seriesAt(index);
    const [header, ...rows] = series.table;
    return [grid(fanFigures(view, series)), plainTable(header, rows, true)];
  }
  const many = view.names.length > 1;
  const terms =
    "All figures are in percent. Value at risk (VaR) and expected shortfall (ES) are losses, so they are positive. Volatility leaves jumps out.";
  const portfolio =
    "The model ties the series together only in when they jump, so a sum of these figures would misstate a portfolio's risk.";
  return section(
    "Forecast",
    paragraph("hint", many ? `The table is for ${view.days[view.past]}. ${terms} ${portfolio}` : terms),
    seriesExplorer(view, view.columns, detailOf),
    grid(seriesJumpingFigures(view)),
  );
}
