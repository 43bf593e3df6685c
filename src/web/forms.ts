// The page's forms, and the library's options that they stand for.

import type { ModelName, ModelOptions, ReadOptions } from "../index.js";
import { MARKET_PARTS, type MarketPart } from "../model/market/model.js";
import { modelsWith, partsOf } from "../model/parts.js";
import { type NamedShock, parseShock, SHOCK_FORM, shocksByName } from "../portfolio/written-shocks.js";
import { CHOICES } from "../read/options.js";
import { withFlags } from "../remedies.js";
import { element } from "../report/layout/dom.js";
import type { Outlook } from "./session.js";

/** Each option of reading: its label, and the flag by which messages name it. */
const READING = {
  input: ["Kind of numbers", "--input"],
  units: ["Units of returns", "--units"],
  dateOrder: ["Date order", "--date-order"],
  decimal: ["Decimal mark", "--decimal"],
  from: ["From", "--from"],
  to: ["To", "--to"],
  series: ["Only these series", "--series"],
  column: ["Value column", "--column"],
  dateColumn: ["Date column", "--date-column"],
  seriesColumn: ["Series column", "--series-column"],
  missing: ["Missing marks", "--missing"],
  encoding: ["Encoding", "--encoding"],
  sheet: ["Sheet", "--sheet"],
  dropFlagged: ["Drop splits and spikes", "--drop-flagged"],
} as const;

const FIELD_OF_FLAG = new Map<string, string>([
  ...Object.values(READING).map(([label, flag]) => [flag, label] as const),
  ["--model", "Model"],
  ["--priors", "Priors"],
  ["--factors", "Factors"],
  ["--without", "Parts"],
  ["--events", "Events"],
  ["--regressors", "Regressors"],
  ["--path-draws", "Paths kept a chain"],
  ["--weights", "Weights"],
  ["--horizon", "Days ahead"],
  ["--particles", "Particles"],
  ["--thin", "Thinning"],
  ["--draws", "Draws a chain"],
  ["--warmup", "Warm-up iterations"],
]);

/** A message of the library's, with each option replaced by the field that stands for it here. */
export const inPageWords = (message: string): string =>
  withFlags(message).replace(/--[a-z-]+/g, (flag) => (FIELD_OF_FLAG.has(flag) ? `“${FIELD_OF_FLAG.get(flag)}”` : flag));

/** Whether a message names a field of the reading form. */
export const namesReadingField = (message: string): boolean =>
  Object.values(READING).some(([label]) => inPageWords(message).includes(`“${label}”`));

const PART_LABELS: Record<MarketPart, string> = {
  jumps: "Jumps",
  tails: "Heavy tails",
  leverage: "Leverage",
  drift: "Drifting betas",
  common: "Common volatility",
  pooling: "Pooled priors",
};

export const partFields = (): HTMLElement[] =>
  MARKET_PARTS.map((value) =>
    element(
      "label",
      { className: "check" },
      element("input", { name: "part", value, type: "checkbox", checked: true }),
      PART_LABELS[value],
    ),
  );

export function readingFields(): HTMLElement[] {
  return Object.entries(READING).map(([name, [label]]) => {
    if (name === "dropFlagged")
      return element("label", { className: "check whole" }, element("input", { name, type: "checkbox" }), label);
    const choices: readonly string[] | undefined = CHOICES[name as keyof typeof CHOICES];
    const field = choices
      ? element("select", { name }, new Option("work it out", ""), ...choices.map((choice) => new Option(choice)))
      : element("input", { name, type: name === "from" || name === "to" ? "date" : "text" });
    return element("label", {}, label, field);
  });
}

const filledIn = (form: HTMLFormElement): [string, string][] =>
  [...new FormData(form)].flatMap(([name, value]) => (String(value).trim() ? [[name, String(value).trim()]] : []));

export function readOptions(form: HTMLFormElement): ReadOptions {
  const parse = (name: string, text: string): unknown =>
    name === "series" || name === "missing"
      ? text.split(",").map((item) => item.trim())
      : name === "dropFlagged" || text;
  return Object.fromEntries(filledIn(form).map(([name, text]) => [name, parse(name, text)]));
}

function parsePriors(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`The priors are not valid JSON: ${(error as Error).message}.`);
  }
}

export function modelOptions(form: HTMLFormElement): ModelOptions {
  const parsers: Record<string, (text: string) => unknown> = {
    model: String,
    seed: String,
    leverage: Boolean,
    mean: Boolean,
    priors: parsePriors,
  };
  const fields = filledIn(form).filter(([name]) => name !== "part");
  const on = new FormData(form).getAll("part");
  return {
    ...Object.fromEntries(fields.map(([name, text]) => [name, (parsers[name] ?? Number)(text)])),
    ...(!form.parts.disabled && { without: MARKET_PARTS.filter((part) => !on.includes(part)) }),
  };
}

function shockIn(text: string): NamedShock {
  const shock = parseShock(text);
  if (!shock) throw new Error(`"${text.trim()}" is not a shock. ${SHOCK_FORM}`);
  return shock;
}

export function outlookOptions(form: HTMLFormElement): Outlook {
  const { shocks = "", ...numbers } = Object.fromEntries(filledIn(form));
  const given = shocks
    .split(",")
    .filter((text) => text.trim())
    .map(shockIn);
  return {
    ...Object.fromEntries(Object.entries(numbers).map(([name, text]) => [name, Number(text)])),
    shocks: shocksByName(given),
  };
}

/** Switches off the fields that the chosen model does not have. */
export function matchFieldsToModel(form: HTMLFormElement): void {
  const { hasFactors, allowsLeverage, returnFactors, errors } = partsOf({ model: form.model.value });
  form.factors.disabled = !hasFactors && !returnFactors;
  form.leverage.disabled = !allowsLeverage || Boolean(returnFactors);
  form.leverage.parentElement.hidden = Boolean(returnFactors);
  for (const field of [form.mean, form.pathDraws])
    field.disabled = field.parentElement.hidden = !errors || Boolean(returnFactors);
  form.parts.disabled = form.parts.hidden = !returnFactors;
}

/** Offers the models that can fit the same kind of data as `chosen`. */
export function offerModels(form: HTMLFormElement, chosen: ModelName): void {
  const models = modelsWith(({ kind }) => kind === partsOf({ model: chosen }).kind);
  form.model.replaceChildren(
    ...models.map((model) => new Option(`${model}: ${partsOf({ model }).brief}`, model, false, model === chosen)),
  );
  matchFieldsToModel(form);
}
