// A folder from an older release, or a copied one, may have no record of voljump's files. They are then known by what they hold.
import { join } from "node:path";
import { startOf } from "./disk.js";

/** Enough for a header, or for parameters.csv, at the most series that a panel can have. */
const HEAD_BYTES = 2 ** 24;

const SCORES = "scores";

/** Each table's writer, and how it starts. */
const TABLES: readonly (readonly [name: RegExp, writer: string, start: RegExp])[] = [
  [/^parameters\.csv$/, "fit", /^series,parameter,mean,sd,q2\.5,q50,q97\.5,mcse,/],
  [/^jumps\.csv$/, "fit", /^(date|row),series,return,probability,size\b/],
  [/^factors(-lower|-upper)?\.csv$/, "fit", /^(date|row),factor\[1\]/],
  [/^loadings\.csv$/, "fit", /^series,factor\[1\]/],
  [/^draws\.csv$/, "fit", /^\.chain,\.iteration,"?(mu|intercept)\[/],
  [/^volatility-draws\.csv$/, "fit", /^\.chain,\.iteration,(date|row),/],
  [/^forecast\.csv$/, "forecast", /^origin,target,horizon,series,volatility,q1,/],
  [/^series-jumping\.csv$/, "forecast", /^origin,target,horizon,series_jumping,/],
  [/^market\.csv$/, "fit", /^(date|row),(market_return,market_volatility|common_volatility),/],
  [/^large-moves\.csv$/, "fit", /^(date|row),series,return,cause,market_part,/],
  [/^jump-predictors\.csv$/, "fit", /^predictor,meaning,multiplier,/],
  [/^portfolio\.csv$/, "risk", /^origin,target,horizon,portfolio,sd,/],
  [/^(group-)?contributions\.csv$/, "risk", /^portfolio,(series|group),weight,sd,value_at_risk_/],
  [/^sources\.csv$/, "risk", /^portfolio,source,sd,value_at_risk_/],
  [/^shocks\.csv$/, "risk", /^portfolio,shock,size,mean,/],
  [/^likely-jumps\.csv$/, "risk", /^series,target,horizon,probability,size,/],
  [/^risk-warnings\.csv$/, "risk", /^kind,series,date,file,line,message\b/],
  [/^kept-weights\.json$/, "kept", /^\{\n "file": /],
  [/^kept-events\.csv$/, "kept", /^date,series\n/],
  [/^forecast-warnings\.csv$/, "forecast", /^kind,series,date,file,line,message\b/],
  [/^scores\.csv$/, SCORES, /^model,date,series,return,log_score,crps,/],
  [/^models\.csv$/, SCORES, /^model,count,log_score,log_score_error,/],
  [/^(series-)?bayes-factors\.csv$/, SCORES, /^model,against,(date|series),log_bayes_factor,error\b/],
  [/^panel-scores\.csv$/, SCORES, /^model,date,returns,log_score,/],
  [/^portfolio-scores\.csv$/, SCORES, /^model,date,portfolio,return,/],
  [/^differences\.csv$/, SCORES, /^model,against,portfolio,score,/],
  [/^(portfolio-tests|exceedances)\.csv$/, SCORES, /^model,level,portfolio,(days|date),/],
  [/^rmse\.csv$/, SCORES, /^model,series,rmse\b/],
  [/^crossings\.csv$/, SCORES, /^model,level,series,days,crossings,/],
  [/^diebold-mariano\.csv$/, SCORES, /^model,against,score,statistic,p_value,lags\b/],
  [/^windows\.csv$/, SCORES, /^model,fit_from,fit_to,from,to,status,/],
];

/** A table with a column for each series is a fit's if just those series have this parameter. */
const WIDE_TABLES: readonly (readonly [name: RegExp, parameter: string])[] = [
  [/^(volatility(-lower|-upper|-annualised)?|residuals)\.csv$/, "mu"],
  [/^(beta(-lower|-upper)?|market-share)\.csv$/, "latest_beta"],
  [/^jump-probability\.csv$/, "jump_(?:count|rate)"],
  [/^intensity\.csv$/, "intercept"],
];

const SIMULATED = /^(prices|counts|true-(parameters|volatility|jumps|intensity|factors|beta))\.csv$/;
const SIMULATED_START =
  /^(date,(S1|factor\[1\])(,.*)?\n2010-01-0[45],|series,parameter,value\nS1,|date,series,count,size\n)/;
const PAGE = /^(index\.(html|js)|page(-worker)?\.js|page\.css|xlsx\.js|third-party-notices\.txt)$/;
const REPORT_START =
  /^<!doctype html>\n.*content="default-src 'none'; script-src 'unsafe-inline';.*\n<link rel="icon" href="data:,">\n<style>/s;

/** The writer of a file in a folder without a record, or undefined if it is not voljump's. */
export async function writerByContent(folder: string, name: string): Promise<string | undefined> {
  const start = (file: string, length = 4096): Promise<string> => startOf(join(folder, file), length);
  const scorer = async (): Promise<string> => ((await writerByStart("windows.csv")) ? "backtest" : "compare");
  async function writerByStart(file: string): Promise<string | undefined> {
    const [, writer, pattern] = TABLES.find(([known]) => known.test(file)) ?? [];
    return pattern?.test(await start(file)) ? writer : undefined;
  }

  const writer = await writerByStart(name);
  if (writer) return writer === SCORES ? scorer() : writer;
  const parameter = WIDE_TABLES.find(([known]) => known.test(name))?.[1];
  if (parameter && (await writerByStart("parameters.csv"))) {
    const lines = (await start("parameters.csv", HEAD_BYTES)).matchAll(new RegExp(`^(.+),${parameter},`, "gm"));
    const header = (await start(name, HEAD_BYTES)).split("\n", 1)[0].replace(/^(date|row),/, "");
    return header !== "" && header === [...new Set(Array.from(lines, ([, series]) => series))].join()
      ? "fit"
      : undefined;
  }
  if (name === "covariance.csv" && (await start(name)).startsWith("series,"))
    return (await writerByStart("portfolio.csv")) ?? writerByStart("forecast.csv");
  if (name === "warnings.csv" && (await start(name)).startsWith("kind,series,date,file,line,message"))
    return (await writerByStart("scores.csv")) ? scorer() : "fit";
  if (/^(fit-)?report\.html$/.test(name) && REPORT_START.test(await start(name))) {
    const top = await start(name);
    if (top.includes("<title>Backtest of")) return "backtest";
    return top.includes("<title>Which model forecasts better") ? "compare" : "report";
  }
  if (name === "report-groups.csv" && (await start(name)).startsWith("series,group\n"))
    return writerByContent(folder, "report.html");
  if (SIMULATED.test(name) && SIMULATED_START.test(await start("true-parameters.csv")))
    return SIMULATED_START.test(await start(name, HEAD_BYTES)) ? "other" : undefined;
  return PAGE.test(name) && (await start("index.html")).includes("<title>voljump: ") ? "other" : undefined;
}
