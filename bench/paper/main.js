// Repeats the paper's studies: npm run paper -- [STUDY...] [--size quick|medium|paper]
import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "voljump";
import { calibration } from "./calibration.js";
import { factorRecovery } from "./factor-recovery.js";
import { coxInterweaving, interweaving } from "./interweaving.js";
import { mixture } from "./mixture.js";
import { Notebook } from "./notebook.js";
import { priors } from "./priors.js";
import { factorCount, realData } from "./real-data.js";
import { recovery } from "./recovery.js";
import { sensitivity } from "./sensitivity.js";

/** Each study has `sizes`, with its settings at each size, and `run(notebook, settings)`. */
const STUDIES = {
  priors,
  interweaving,
  cox: coxInterweaving,
  mixture,
  recovery,
  "factor-recovery": factorRecovery,
  calibration,
  "real-data": realData,
  "factor-count": factorCount,
  sensitivity,
};

/** The settings that a flag can replace, in the studies that have them. */
const COUNTS = ["chains", "warmup", "draws", "thin", "replicates", "holdout"];

function count(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

const program = new Command("npm run paper --")
  .description("Repeats the studies of the paper, and writes their tables and figures.")
  .addArgument(new Argument("[studies...]", "default: all").choices(Object.keys(STUDIES)))
  .addOption(new Option("--size <size>", "how long to run").choices(["quick", "medium", "paper"]).default("quick"))
  .option("--data <file>", "the panel for real-data, factor-count and sensitivity; default: a simulated one")
  .option("--from <date>", "the panel's first date")
  .option("--to <date>", "the panel's last date")
  .option("--fits <folder>", "take the fits that `voljump compare` saved there for the same panel and holdout")
  .option("--threads <count>", "default: all cores", count)
  .option("--out <folder>", "where to write results, and to keep runs so that none is repeated", "out/paper")
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2));
for (const name of COUNTS) program.option(`--${name} <count>`, "replace this setting of the size", count);
const flags = program.parse().opts();

try {
  for (const name of program.args.length > 0 ? program.args : Object.keys(STUDIES)) {
    const { sizes, run } = STUDIES[name];
    const settings = Object.entries(sizes[flags.size]).map(([key, value]) => [key, flags[key] ?? value]);
    const notebook = new Notebook(name, flags);
    notebook.say(`# ${name}\n\n${[`size ${flags.size}`, ...settings.map((pair) => pair.join(" "))].join(", ")}`);
    await run(notebook, Object.fromEntries(settings));
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
