// The files that go with the prices: weights, groups, events and regressors. They are read anew against each panel's names.
import { type NamedFile, readEvents, readPanel, readRegressors, readWeights } from "../index.js";
import { listed } from "../panel/words.js";
import { openParquet } from "../parquet.js";
import { resolvePortfolios } from "../portfolio/holdings.js";
import { groupsIn } from "../read/groups.js";
import { plural } from "../report/format.js";
import { openWorkbooks, type WorkbookOptions } from "../xlsx.js";

export type Attachment = "weights" | "groups" | "events" | "regressors";

/** A file of more is not tried as weights. */
const LARGEST_WEIGHTS = 1e6;

export const bytesOf = async (file: Blob): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

export async function tablesIn(files: readonly File[], options?: WorkbookOptions): Promise<NamedFile[]> {
  const named = await Promise.all(files.map(async (file) => ({ name: file.name, content: await bytesOf(file) })));
  return openWorkbooks(await openParquet(named), options);
}

/** Each reads a file, or refuses it, and says what it found. */
export const READERS = {
  async weights(file: File, names: readonly string[]) {
    const value = readWeights(await tablesIn([file]), { names });
    const held = resolvePortfolios(value, names).map(
      ({ name, places }) => `${name} (${plural(places.length, "holding")})`,
    );
    return { value, told: [`${listed(held)}.`, ...value.assumptions, ...value.warnings.map(({ message }) => message)] };
  },
  async groups(file: File, names: readonly string[]) {
    const groups = groupsIn(await tablesIn([file]), names);
    const without = names.filter((_, index) => groups[index] === "");
    const count = plural(new Set(groups.filter(Boolean)).size, "group");
    return {
      value: Object.fromEntries(names.map((name, index) => [name, groups[index]])),
      told: [`${count}.`, ...(without.length > 0 ? [`There is none for ${listed(without)}.`] : [])],
    };
  },
  async events(file: File, names: readonly string[]) {
    const value = readEvents(await tablesIn([file]), { names });
    return { value, told: [`${plural(value.length, "event")}.`] };
  },
  async regressors(file: File, _names: readonly string[]) {
    const value = readRegressors(await tablesIn([file]));
    const span = `${listed(value.names)}, from ${value.dates[0]} to ${value.dates.at(-1)}.`;
    return { value, told: [span, ...value.assumptions, ...value.warnings.map(({ message }) => message)] };
  },
};

/** Whether a dropped file holds weights: it reads as such, with names that are words, and is no dated table of prices. */
export async function holdsWeights(file: File): Promise<boolean> {
  if (file.size > LARGEST_WEIGHTS) return false;
  const holds = (test: (tables: NamedFile[]) => boolean): Promise<boolean> =>
    tablesIn([file])
      .then(test)
      .catch(() => false);
  const named = (tables: NamedFile[]): boolean =>
    readWeights(tables).portfolios.every(({ weights }) => Object.keys(weights).some((name) => /\p{L}/u.test(name)));
  return (await holds(named)) && !(await holds((tables) => readPanel(tables).dates !== null));
}
