// Whether value at risk and expected shortfall held. A loss exceeds the value at risk exactly when its PIT is below the level.

import { present } from "../panel/typical.js";
import type { Calibration, PortfolioCalibration, RiskTests } from "./backtest-results.js";
import { dayLabel } from "./daily.js";
import type { Scores } from "./results.js";
import { christoffersen, kupiec, shortfallTest, trafficLight } from "./significance.js";

/** The days over which the Basel rules count. */
const BASEL_DAYS = 250;

function riskTests(pits: Float64Array, level: number): RiskTests {
  const exceeded = pits.map((pit) => Number(pit < level));
  const counted = (days: Float64Array): RiskTests["lastYear"] => {
    const crossings = days.reduce((sum, day) => sum + day);
    return { days: days.length, crossings, trafficLight: trafficLight(crossings, days.length, level) };
  };
  return {
    ...counted(exceeded),
    kupiec: kupiec(exceeded, level),
    ...christoffersen(exceeded, level),
    shortfall: shortfallTest(pits, level),
    lastYear: counted(exceeded.slice(-BASEL_DAYS)),
  };
}

export function calibrateSeries({ series }: Scores, level: number): Calibration {
  const tested = series.flatMap(({ name, pit }) =>
    pit.every(Number.isNaN) ? [] : { name, ...riskTests(present(pit), level) },
  );
  const total = (key: "days" | "crossings"): number => tested.reduce((sum, one) => sum + one[key], 0);
  return { level, rate: total("crossings") / total("days"), series: tested };
}

export function calibratePortfolios(scores: Scores): PortfolioCalibration[] {
  return scores.portfolios.flatMap(({ name, returns, pit, riskLevels, valueAtRisk, expectedShortfall }) =>
    (pit.every(Number.isNaN) ? [] : riskLevels).map((level, place) => {
      const exceedances = [...pit.keys()]
        .filter((day) => pit[day] < level)
        .map((day) => ({
          day,
          date: dayLabel(scores, day),
          loss: -returns[day],
          valueAtRisk: valueAtRisk[place][day],
          expectedShortfall: expectedShortfall[place][day],
        }));
      const ratios = exceedances.reduce((sum, one) => sum + one.loss / one.expectedShortfall, 0);
      return {
        portfolio: name,
        level,
        ...riskTests(present(pit), level),
        exceedances,
        shortfallRatio: exceedances.length > 0 ? ratios / exceedances.length : null,
      };
    }),
  );
}
