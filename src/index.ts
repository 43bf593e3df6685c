export type { DataWarning, Panel } from "./data/panel.js";
export { InputError } from "./errors.js";
