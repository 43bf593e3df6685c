import { simulate } from "../dist/index.js";

/** Starts a watch. Calling the result gives the CPU seconds of the whole process, and the seconds on the clock, since then. */
export function stopwatch() {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  return () => {
    const { user, system } = process.cpuUsage(cpu);
    return { cpu: (user + system) / 1e6, wall: (performance.now() - start) / 1000 };
  };
}

/** What `work` gives, with its times. */
export async function timed(work) {
  const stop = stopwatch();
  return { result: await work(), ...stop() };
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const times = (ratio) => `${ratio >= 20 ? Math.round(ratio) : ratio.toFixed(ratio < 2 ? 2 : 1)}×`;

/** A panel with two factors and about as many jumps as real stocks have, some 5 in 100 days. */
export function panelOf(series, days) {
  const priors = { loading: { variance: 2 } };
  return simulate({ model: "factor", series, days, priors, parameters: { alpha: [0.9, 0.5], mu: 0.8, jump_sd: 4.5 } })
    .panel;
}
