import { Command, CommanderError } from "commander";
import version from "#inline/version";
import { InputError } from "../errors.js";
import { withFlags } from "../remedies.js";
import { addBacktestCommand } from "./backtest.js";
import { addCompareCommand } from "./compare.js";
import { addFitCommand } from "./fit.js";
import { addForecastCommand } from "./forecast.js";
import { addHelp } from "./help.js";
import { addMergeCommand } from "./merge.js";
import { addPageCommand } from "./page.js";
import { endBy, Interrupted } from "./progress.js";
import { addReportCommand } from "./report.js";
import { addReturnsCommand } from "./returns.js";
import { addRiskCommand } from "./risk.js";
import { addSimulateCommand } from "./simulate.js";

const program = new Command("voljump")
  .description("Portfolio risk from daily prices, by Bayesian stochastic volatility with jumps")
  .version(version)
  .showHelpAfterError("Run with --help to see the options.")
  .exitOverride();

addRiskCommand(program);
addFitCommand(program);
addForecastCommand(program);
addCompareCommand(program);
addBacktestCommand(program);
addMergeCommand(program);
addReturnsCommand(program);
addSimulateCommand(program);
addReportCommand(program);
addPageCommand(program);
addHelp(program);

/** Reports a failure and gives the exit status: 2 for bad input or usage, 1 for anything else but a signal. */
function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof InputError) {
    console.error(`voljump: ${withFlags(error.message)}`);
    return 2;
  }
  if (error instanceof Interrupted) {
    console.error(`voljump: ${error.message}`);
    endBy(error.signal);
  }
  console.error(error);
  return 1;
}

// A reader that stops early, such as `head`, is no failure. Nor is an error that a writer listens for itself.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE" && process.stdout.listenerCount("error") === 1) throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatus(error);
}
