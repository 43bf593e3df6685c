// The cost of a `factor` sweep at the sizes of the paper's table of computing times, and what a second thread gives.
import { fit, simulate } from "../dist/index.js";
import { panelOf, stopwatch, times } from "./measure.js";
import { ABSENT, stochvol, version } from "./peer.js";

/** Series, days, and the paper's seconds per sweep in R on a 1.6 GHz laptop. */
const SIZES = [
  [50, 1500, 0.25],
  [100, 1500, 0.52],
  [200, 1500, 0.98],
  [600, 1500, 2.1],
  [571, 1917, 2.44],
];
/** The full size runs a chain of the default length. The others are shorter, so the costly start of the warm-up weighs more. */
const [SWEEPS, FULL_SWEEPS] = [400, 2000];

/** Half the sweeps are warm-up. The times are those of the sampling, without preparing the data or summarising the draws. */
async function chainOn(panel, { threads = 1, sweeps = SWEEPS } = {}) {
  let stop;
  let taken;
  function onProgress({ stage }) {
    stop ??= stopwatch();
    if (stage !== "searching" && stage !== "sampling") taken ??= stop();
  }
  const result = await fit(panel, {
    model: "factor",
    chains: 1,
    warmup: sweeps / 2,
    draws: sweeps / 2,
    threads,
    onProgress,
  });
  return { result, sweeps, ...taken };
}

let full;
/** The run at the paper's full size, which the forecasting part starts from too. */
export function fullSizeRun() {
  full ??= chainOn(panelOf(571, 1917), { sweeps: FULL_SWEEPS });
  return full;
}

function peerSecondsPerDay() {
  const returns = simulate({ model: "sv", days: 1917 }).panel.values[0];
  return stochvol("sv", returns, { warmup: 1000, draws: 10_000, seed: 1 }).cpu / (11_000 * returns.length);
}

export async function rows() {
  const peerBefore = version && peerSecondsPerDay();
  const one = await fullSizeRun();
  const peer = version && (peerBefore + peerSecondsPerDay()) / 2;
  const two = await chainOn(one.result.panel, { threads: 2, sweeps: FULL_SWEEPS });
  const found = [];
  for (const [series, days, paper] of SIZES) {
    const { cpu, sweeps } = await (series === 571 ? fullSizeRun() : chainOn(panelOf(series, days)));
    found.push({
      measure: `\`factor\`, time per sweep: ${series} × ${days}`,
      value: `${(cpu / sweeps).toPrecision(2)} s`,
      target: `the paper, on other hardware: ${paper} s`,
    });
  }
  const ours = one.cpu / (FULL_SWEEPS * 571 * 1917);
  return [
    ...found,
    {
      measure: "`factor`, 571 × 1917: time per series, day and sweep over stochvol's for plain SV",
      value: peer
        ? `${(ours / peer).toFixed(2)} (${Math.round(ours * 1e9)} ns against ${Math.round(peer * 1e9)})`
        : ABSENT,
      target: "at most 0.45, aim 0.35",
    },
    {
      measure: "`factor`, 571 × 1917, one chain: two threads over one",
      value: times(one.wall / two.wall),
      target: "1.6×, aim 1.9×",
    },
  ];
}
