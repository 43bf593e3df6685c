import { decode } from "../../storage/container.js";
import { type Content, SERIES_KIND } from "../content.js";
import { comparisonSections } from "./comparison.js";
import { element, list, notice, paragraph, section } from "./dom.js";
import { fitSections } from "./fit.js";
import { forecastSections } from "./forecast.js";

/** A whole report, as report.html and the page both show it. `seriesBytes` gives an item of `Content.series`. */
export function reportElement(
  content: Omit<Content, "series">,
  seriesBytes: (index: number) => Uint8Array,
): HTMLElement {
  const { title, subtitle, findings, notices, method, forecast, fit, comparison } = content;
  const seriesAt = <View>(index: number): View => decode(SERIES_KIND, seriesBytes(index));
  const sections = [
    ...(forecast ? forecastSections(forecast, seriesAt) : []),
    ...(fit ? fitSections(fit, (index) => seriesAt((forecast?.names.length ?? 0) + index)) : []),
    ...(comparison ? comparisonSections(comparison, seriesAt) : []),
    ...section("Method", list(method)),
  ];
  const links = sections.map((part) =>
    element("button", { type: "button", onclick: () => part.scrollIntoView() }, part.firstChild?.textContent),
  );
  return element(
    "article",
    {},
    element("header", {}, element("h1", {}, title), paragraph("subtitle", subtitle)),
    element("div", { className: "findings" }, list(findings)),
    ...notices.map(({ doubt, headline, details }) => notice(doubt, headline, details)),
    element("nav", {}, ...links),
    ...sections,
    element(
      "footer",
      {},
      "Made with voljump. Returns and volatilities are in percent log-returns per row of the data.",
    ),
  );
}
