import { decode } from "../../storage/container.js";
import { type Content, SERIES_KIND } from "../content.js";
import type { KeyFigure } from "../top.js";
import { comparisonSections } from "./comparison.js";
import { element, lightOf, list, notice, paragraph, section } from "./dom.js";
import { fitSections } from "./fit.js";
import { forecastSections } from "./forecast.js";
import { riskSections } from "./risk.js";

const keyFigure = ({ label, value, note }: KeyFigure): HTMLElement =>
  element(
    "div",
    {},
    element("dt", {}, label),
    element("dd", { className: lightOf(value) }, value),
    element("dd", { className: "hint" }, note),
  );

/** A whole report, as report.html and the page both show it. `seriesBytes` gives an item of `Content.series`. */
export function reportElement(
  content: Omit<Content, "series">,
  seriesBytes: (index: number) => Uint8Array,
): HTMLElement {
  const { title, subtitle, tops, assumptions, method, risk, forecast, fit, comparison, backtest } = content;
  const seriesAt = <View>(index: number): View => decode(SERIES_KIND, seriesBytes(index));
  const body = element("div");
  const tabs = (tops.length > 1 ? tops : []).map(({ name }, place) =>
    element("button", { type: "button", onclick: () => show(place) }, name),
  );

  function show(place: number): void {
    const { figures, verdict, notices, findings } = tops[place];
    for (const [at, tab] of tabs.entries()) tab.ariaPressed = String(at === place);
    const sections = [
      ...(risk ? riskSections(risk, risk.portfolios[place]) : []),
      ...(forecast ? forecastSections(forecast, seriesAt) : []),
      ...(fit ? fitSections(fit, (index) => seriesAt((forecast?.names.length ?? 0) + index)) : []),
      ...(comparison ? comparisonSections(comparison, seriesAt, place, backtest) : []),
      ...section("Assumptions", assumptions && list(assumptions)),
      ...section("Method", list(method)),
    ];
    const links = sections.map((part) =>
      element("button", { type: "button", onclick: () => part.scrollIntoView() }, part.firstChild?.textContent),
    );
    const inWords = element(
      "details",
      { className: "findings" },
      element("summary", {}, "More findings"),
      list(findings),
    );
    body.replaceChildren(
      element("dl", { className: "figures" }, ...figures.map(keyFigure)),
      element("div", { className: "verdict" }, notice(verdict.doubt, verdict.headline, verdict.details)),
      ...notices.map(({ doubt, headline, details }) => notice(doubt, headline, details)),
      ...(findings.length > 0 ? [inWords] : []),
      element("nav", {}, ...links),
      ...sections,
    );
  }

  show(0);
  const units = risk
    ? "Returns are simple returns, and losses are positive."
    : content.fit?.kind === "counts"
      ? "An intensity is the expected count for one calendar day."
      : "A series' returns and volatilities are in percent log-returns per row of the data.";
  return element(
    "article",
    {},
    element("header", {}, element("h1", {}, title), paragraph("subtitle", subtitle)),
    tabs.length > 0 && element("div", { className: "tabs", role: "group", ariaLabel: "Portfolio" }, ...tabs),
    body,
    element("footer", {}, `Made with voljump. ${units}`),
  );
}
