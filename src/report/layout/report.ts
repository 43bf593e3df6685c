import type { Content } from "../content.js";
import { element, list, notice, paragraph, section } from "./dom.js";
import { fitSections } from "./fit.js";

/** A whole report, as report.html and the page both show it. */
export function reportElement(
  { title, subtitle, findings, notices, method, fit }: Omit<Content, "series">,
  seriesBytes: (index: number) => Uint8Array,
): HTMLElement {
  const sections = [...(fit ? fitSections(fit, seriesBytes) : []), ...section("Method", list(method))];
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
