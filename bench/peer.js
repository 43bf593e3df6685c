// Runs R's stochvol, where it is installed, with the paper's priors and otherwise its own defaults.
import { spawnSync } from "node:child_process";

export const ABSENT = "not run: R with stochvol is not installed";

const rscript = (program, input) =>
  spawnSync("Rscript", ["-e", program], {
    input,
    encoding: "utf8",
    maxBuffer: 1e9,
    env: { ...process.env, OMP_NUM_THREADS: "1" },
  });

/** The installed version, or null. */
export const version = rscript('cat(format(packageVersion("stochvol")))').stdout || null;

const MODELS = {
  sv: { extra: "", names: ["mu", "phi", "sigma"] },
  svt: { extra: ", priornu = 0.1", names: ["mu", "phi", "sigma", "nu"] },
  leverage: { extra: ", priorrho = c(4, 4)", names: ["mu", "phi", "sigma", "rho"] },
};

/** One chain: the CPU seconds of the sampling call alone, and each parameter's draws. Only the last day's h is kept. */
export function stochvol(model, returns, { warmup, draws, seed }) {
  const { extra, names } = MODELS[model];
  const program = `y <- scan("stdin", quiet = TRUE); library(stochvol); set.seed(${seed})
    time <- system.time(fit <- svsample(y, draws = ${draws}, burnin = ${warmup}, priormu = c(0, sqrt(10)),
      priorphi = c(20, 1.5), priorsigma = 1, keeptime = "last", quiet = TRUE${extra}))
    cat(time[[1]] + time[[2]], as.matrix(para(fit))[, c("${names.join('", "')}")])`;
  const { status, stdout, stderr } = rscript(program, returns.join("\n"));
  if (status !== 0) throw new Error(`stochvol failed: ${stderr}`);
  const [cpu, ...values] = stdout.split(" ").map(Number);
  return { cpu, draws: names.map((_, i) => Float32Array.from(values.slice(i * draws, (i + 1) * draws))) };
}
