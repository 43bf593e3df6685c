// The share of returns that are large own moves, by weekday: node bench/study/weekdays.js FOLDER
import { mean } from "d3-array";
import { largeMoves } from "./large-moves.js";
import { openStudy } from "./panels.js";

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"];

const [data = "../shared/data"] = process.argv.slice(2);
console.log(`| panel | ${WEEKDAYS.join(" | ")} |\n|${" --- |".repeat(WEEKDAYS.length + 1)}`);
for (const name of ["stoxx", "sp500"]) {
  const { panel, timeline } = openStudy(name, { data });
  const moves = largeMoves(timeline.observations.values, 0);
  const shares = WEEKDAYS.map((_, day) =>
    mean(moves.flatMap((row, index) => (new Date(panel.dates[index]).getUTCDay() === day + 1 ? [...row] : []))),
  );
  console.log(`| ${name} | ${shares.map((share) => (100 * share).toFixed(2)).join(" | ")} |`);
}
