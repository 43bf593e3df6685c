export type { PanelInput } from "./data/arrays.js";
export type { ReadOptions } from "./data/options.js";
export type { DataWarning, Panel } from "./data/panel.js";
export { type NamedFile, type PanelSource, readPanel } from "./data/read.js";
export { InputError } from "./errors.js";
