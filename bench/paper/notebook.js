// Where a study writes its tables and figures, and keeps its finished runs.
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { fit } from "voljump";

const hash = (content) => createHash("sha256").update(content).digest("hex").slice(0, 24);

/** A run is kept only for the build of the library that made it. */
const LIBRARY = hash(readFileSync(new URL(import.meta.resolve("voljump"))));

/** A short stand-in for numeric arrays in the key of a run. */
export const fingerprint = (arrays) =>
  hash(Buffer.concat(arrays.map((array) => Buffer.from(Float64Array.from(array).buffer))));

export class Notebook {
  constructor(study, flags) {
    this.flags = flags;
    this.page = join(flags.out, `${study}.md`);
    mkdirSync(join(flags.out, "runs"), { recursive: true });
    writeFileSync(this.page, "");
  }

  say(text) {
    console.log(`${text}\n`);
    appendFileSync(this.page, `${text}\n\n`);
  }

  /** Writes objects with the same keys as a Markdown table. */
  table(title, rows) {
    const headings = Object.keys(rows[0]);
    const lines = [headings, headings.map(() => "---"), ...rows.map(Object.values)];
    this.say(`## ${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
  }

  /** Draws the chart that `describe(Plot)` specifies. Plot is loaded only now, since that takes longer than a quick study. */
  async figure(name, describe) {
    const [Plot, { parseHTML }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
    const { document } = parseHTML("<html><body></body></html>");
    const chart = Plot.plot({ document, width: 760, ...describe(Plot) });
    chart.setAttribute("style", "background: white; color: #222; font-size: 12px");
    // Plot's style sheet only fits a chart into a page.
    chart.querySelector("style").remove();
    const title = document.createElement("title");
    title.textContent = name;
    chart.prepend(title);
    chart.setAttribute("xmlns", "http://www.w3.org/2000/svg");
    writeFileSync(join(this.flags.out, `${name}.svg`), chart.outerHTML.replace(/(\d\.\d{2})\d+(?=[^<>]*>)/g, "$1"));
    this.say(`![${name}](${name}.svg)`);
  }

  /** The result of `compute`, from disk if it was computed before for the same key. */
  async kept(key, compute) {
    const path = join(this.flags.out, "runs", hash(LIBRARY + JSON.stringify(key)));
    if (existsSync(path)) return deserialize(readFileSync(path));
    const result = await compute();
    writeFileSync(`${path}.part`, serialize(result));
    renameSync(`${path}.part`, path);
    return result;
  }

  /** A fit, with the CPU seconds that it took as `seconds`. */
  fit(panel, options) {
    return this.kept([fingerprint([...panel.values, ...panel.increments]), options], async () => {
      const start = process.cpuUsage();
      const result = await fit(panel, { threads: this.flags.threads, ...options });
      const { user, system } = process.cpuUsage(start);
      return { ...result, seconds: (user + system) / 1e6 };
    });
  }
}
