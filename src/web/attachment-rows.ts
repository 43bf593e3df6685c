// The page's rows for weights, groups, events and regressors.
import { element } from "../report/layout/dom.js";
import type { Attachment } from "./attachments.js";
import { attempt, onChosen, part } from "./elements.js";
import { inPageWords } from "./forms.js";
import type { Ask } from "./remote.js";

const ROWS: Record<Attachment, readonly [label: string, hint: string]> = {
  weights: ["Weights", "Optional: the series, then a column for each portfolio, as shares or money. Default: equal."],
  groups: ["Groups", "Optional: a table of each series' sector or group."],
  events: ["Events", "Optional, for market: known dates such as earnings, as date,series."],
  regressors: ["Regressors", "Optional, not for market: dated columns of numbers that enter the mean."],
};

/** `onChange` is called when the user has given a file or removed one. */
export function attachmentRows(ask: Ask, onChange: (kind: Attachment) => Promise<void>) {
  const held = new Map<Attachment, File>();

  function read(kind: Attachment): Promise<void> {
    const file = held.get(kind) ?? null;
    const tell = (lines: readonly string[]): void => {
      part(`${kind}-told`).textContent = file ? [`${file.name}:`, ...lines.map(inPageWords)].join(" ") : ROWS[kind][1];
    };
    part(`${kind}-remove`).hidden = !file;
    tell([]);
    return attempt(`${kind}-error`, async () => tell(await ask("attach", kind, file)));
  }

  async function take(kind: Attachment, file: File | null): Promise<void> {
    if (file) held.set(kind, file);
    else held.delete(kind);
    await read(kind);
    await onChange(kind);
  }

  for (const kind of Object.keys(ROWS) as Attachment[]) {
    const input = element("input", { id: kind, type: "file" });
    const onclick = (): Promise<void> => take(kind, null);
    onChosen(input, ([file]) => take(kind, file));
    const row = element(
      "p",
      { className: "row" },
      element("label", { className: "button" }, input, `${ROWS[kind][0]}…`),
      element("span", { id: `${kind}-told`, className: "hint" }, ROWS[kind][1]),
      element("button", { id: `${kind}-remove`, type: "button", className: "button", hidden: true, onclick }, "Remove"),
    );
    const error = element("p", { id: `${kind}-error`, className: "notice doubt", role: "alert", hidden: true });
    part("attachments").append(element("div", { className: "attachment" }, row, error));
  }

  return {
    take,
    has: (kind: Attachment): boolean => held.has(kind),
    /** Keeps a file that came with data which are still to be read. */
    hold: (kind: Attachment, file: File): void => void held.set(kind, file),
    readAgain: (): Promise<unknown> => Promise.all([...held.keys()].map(read)),
  };
}
