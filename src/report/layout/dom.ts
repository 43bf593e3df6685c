import type { Figure } from "../chart.js";

export type Child = Node | string | null | undefined | false;

/** An element. Strings become text and are never parsed, so no name in a file can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export const paragraph = (className: string, text: string): HTMLElement => element("p", { className }, text);

export const list = (items: readonly string[]): HTMLElement =>
  element("ul", {}, ...items.map((item) => element("li", {}, item)));

/** A table that scrolls sideways where it does not fit. */
export function plainTable(header: readonly string[], rows: readonly (readonly string[])[], wide = false): HTMLElement {
  const line = (tag: "th" | "td", cells: readonly string[]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => line("td", cells)));
  return element(
    "div",
    { className: wide ? "table full" : "table", tabIndex: 0 },
    element("table", {}, element("thead", {}, line("th", header)), body),
  );
}

/** A figure that is drawn at the width it gets, and again when that changes. Each is drawn in a task of its own. */
function figureElement({ name, size, title, caption, draw }: Figure): HTMLElement {
  const canvas = element("div", { className: "canvas" });
  let drawnAt = 0;
  const observer = new ResizeObserver(([{ contentRect }]) => {
    const width = Math.floor(contentRect.width);
    if (!canvas.isConnected) observer.disconnect();
    if (width === 0 || width === drawnAt) return;
    drawnAt = width;
    setTimeout(() => width === drawnAt && canvas.isConnected && canvas.replaceChildren(draw(width)));
  });
  observer.observe(canvas);
  const made = element(
    "figure",
    { className: size },
    element("h3", {}, title),
    canvas,
    caption && element("figcaption", {}, caption),
  );
  made.dataset.chart = name;
  return made;
}

export const grid = (figures: readonly Figure[]): Child =>
  figures.length > 0 && element("div", { className: "grid" }, ...figures.map(figureElement));

/** A titled part of a report, or nothing when it has no content. */
export function section(title: string, ...children: Child[]): HTMLElement[] {
  return children.some(Boolean) ? [element("section", {}, element("h2", {}, title), ...children)] : [];
}

export function notice(doubt: boolean, headline: string, details: readonly string[]): HTMLElement {
  const className = doubt ? "notice doubt" : "notice";
  if (details.length === 0) return paragraph(className, headline);
  return element("details", { className, open: details.length <= 2 }, element("summary", {}, headline), list(details));
}
