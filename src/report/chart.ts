/** One chart of a report. */
export interface Chart {
  readonly title: string;
  /** How to read it. */
  readonly caption: string;
  /** Draws it anew, `width` pixels wide (default 640). This needs a DOM, and no style sheet. */
  draw(width?: number): HTMLElement | SVGSVGElement;
}

/** Charts by name. A result has only those that apply to it. */
export type Charts = Map<string, Chart>;

/** @internal A chart with its name, and the share of a wide screen that it takes. */
export interface Figure extends Chart {
  readonly name: string;
  readonly size: "wide" | "half" | "small";
}
