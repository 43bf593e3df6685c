// Shocks as a user writes them, on the command line and on the page.
import { InputError } from "../errors.js";
import { isShockSize } from "./shock.js";

export type NamedShock = readonly [name: string, size: number];

export const SHOCK_FORM = "Give a name and a move in percent, above -100 and below 200, such as market=-10.";

/** Null unless the text has that form. A name may hold "=" itself, as in EURUSD=X. */
export function parseShock(text: string): NamedShock | null {
  const [, name, written = ""] = /^(.+)=\s*([^=%]+?)\s*%?$/.exec(text.trim()) ?? [];
  const size = Number(written.replace("−", "-"));
  return name && isShockSize(size) ? [name.trim(), size] : null;
}

export function shocksByName(shocks: readonly NamedShock[]): Record<string, number> {
  const twice = shocks.find(([name], place) => shocks.findIndex(([other]) => other === name) < place);
  if (twice)
    throw new InputError(`${twice[0]} has two shocks, and a run tries one for each name. Drop one.`, "invalid-option");
  return Object.fromEntries(shocks);
}
