// Reports as the commands write them, opened from the disk in Chromium.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { backtest, compare, fit, forecast, readPanel, readRegressors, risk, simulate } from "../../src/index.js";
import { csvTable, wideTable } from "../../src/panel/csv.js";
import {
  backtestCharts,
  backtestReport,
  comparisonCharts,
  comparisonReport,
  fitCharts,
  fitReport,
  forecastCharts,
  forecastReport,
  riskCharts,
  riskReport,
} from "../../src/report/index.js";
import { loadContent } from "../../src/report/saved.js";
import { drawnCharts, HOSTILE_NAME, launch, visit, wasInjected } from "../browser.js";
import { chromiumPath } from "../needs.js";

const chromium = chromiumPath();
const folder = mkdtempSync(join(tmpdir(), "voljump-report-"));
const SHORT = { chains: 2, warmup: 20, draws: 20, threads: 1 };
const FLAGS = `--input log-returns --units percent ${Object.entries(SHORT)
  .map(([name, value]) => `--${name} ${value}`)
  .join(" ")}`;
const { panel } = simulate({ model: "svj", series: 70, days: 120, parameters: { jump_sd: 8 } });
const names = panel.names.with(0, HOSTILE_NAME);

const voljump = (line) =>
  spawnSync(process.execPath, [resolve("dist/cli.js"), ...line.split(" ")], { cwd: folder, encoding: "utf8" });

beforeAll(() => {
  writeFileSync(join(folder, "returns.csv"), wideTable(panel.dates, names, panel.values)());
  writeFileSync(
    join(folder, "sectors.csv"),
    csvTable(
      ["ticker", "sector"],
      names.map((name, i) => [name, i % 2 ? "Banks" : HOSTILE_NAME]),
    ),
  );
  for (const line of [
    `compare returns.csv --models sv,svj,factor --holdout 12 --groups sectors.csv --out all ${FLAGS}`,
    "forecast all/svj --threads 1",
    `backtest returns.csv --models sv,ewma --series S2,S3 --holdout 40 --refit-every 20 --out tested ${FLAGS}`,
  ]) {
    expect(voljump(line), line).toMatchObject({ status: 0 });
  }
});
afterAll(() => rmSync(folder, { recursive: true }));

test("groups that fit no series are refused before any fitting", () => {
  writeFileSync(join(folder, "wrong.csv"), "ticker,sector\nNOBODY,Banks\n");
  expect(voljump(`fit returns.csv --groups wrong.csv --out none ${FLAGS}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("wrong.csv: The groups name none"),
  });
  expect(existsSync(join(folder, "none"))).toBe(false);
});

test.each(["all/factor", "all/svj", "all", "tested"])(
  "voljump report writes the report of %s again, with its groups",
  (name) => {
    const path = join(folder, name, "report.html");
    const first = readFileSync(path);
    rmSync(path);
    expect(voljump(`report ${name}`).status).toBe(0);
    expect(readFileSync(path).equals(first)).toBe(true);
  },
);

test("a saved report takes other groups, leaves room for the fit's, and goes with the figures that it shows", () => {
  cpSync(join(folder, "all/svj"), join(folder, "copy"), { recursive: true });
  const title = (name) => /<title>(\w+)/.exec(readFileSync(join(folder, "copy", name), "utf8"))[1];
  writeFileSync(join(folder, "other.csv"), "ticker,sector\nS2,Cars\n");
  voljump("report copy --groups other.csv");
  const saved = loadContent(readFileSync(join(folder, "copy/report.voljump")));
  for (const { groups } of [saved.forecast, saved.fit]) expect(groups.slice(0, 3)).toEqual(["", "Cars", ""]);
  voljump("report copy --fit");
  expect(["report.html", "fit-report.html"].map(title)).toEqual(["Forecast", "Stochastic"]);
  voljump("forecast copy --horizon 1 --no-report --threads 1");
  expect(voljump("report copy").stdout).toContain("the fit's report");
  expect(voljump("report .")).toMatchObject({ status: 2, stderr: expect.stringContaining("no report.voljump") });
});

describe.skipIf(!chromium)("in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launch(chromium);
  });
  afterAll(() => browser?.close());

  /** Opens a report offline, lets `look` at it, and checks what must hold of every report. */
  async function inspect(path, width, look, colorScheme = "light") {
    const { page, trouble } = await visit(browser, pathToFileURL(join(folder, path)).href, {
      offline: true,
      colorScheme,
      viewport: { width, height: 800 },
    });
    await look(page, await drawnCharts(page));
    await drawnCharts(page);
    expect(await page.innerText("article")).not.toMatch(/NaN|undefined|Infinity|null|∞/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect(await wasInjected(page)).toBe(false);
    expect(trouble).toEqual([]);
    await page.context().close();
  }

  test("a fit's table sorts, searches and chooses, and a hostile name stays text", () =>
    inspect("all/factor/report.html", 1280, async (page, charts) => {
      const wanted =
        "jump-map empirical-jump-map busiest-days jump-probabilities weekdays average-volatility jump-totals returns volatility trace-phi posterior-jump_sd factor-2 posterior-alpha-2";
      expect(charts).toEqual(expect.arrayContaining(wanted.split(" ")));
      const column = (place) => page.locator(`.long td:nth-child(${place})`).allTextContents();
      const latest = (await column(2)).map(Number);
      expect(latest).toHaveLength(10);
      expect(latest).toEqual(latest.toSorted((a, b) => b - a));
      expect(await page.textContent(".chosen")).toContain((await column(1))[0]);
      await page.hover("[data-chart=volatility] svg");
      await page.locator("[data-chart=volatility] [aria-label=tip]", { hasText: /2010-0\d-\d\d.*% \(/ }).waitFor();

      await page.getByRole("button", { name: "Average vol" }).click();
      await page.getByRole("button", { name: "Show all 70 series" }).click();
      await page.locator(".long .box").evaluate((box) => box.scrollTo(0, 1e5));
      await page.locator(".long tbody tr").nth(69).waitFor();
      expect(await column(1)).toContain(HOSTILE_NAME);
      const volatilities = (await column(3)).map(Number);
      expect(volatilities).toEqual(volatilities.toSorted((a, b) => b - a));
      expect(new Set(volatilities).size).toBeGreaterThan(10);

      await page.fill("[type=search]", "banks");
      expect(await page.locator(".long td:last-child").allTextContents()).toEqual(Array(35).fill("Banks"));
      const before = await page.innerHTML("[data-chart=volatility]");
      await page.fill("[type=search]", names[41]);
      await page.click(".long tbody button");
      await drawnCharts(page);
      expect(await page.textContent(".chosen")).toBe(`${names[41]}Banks`);
      expect(await page.innerHTML("[data-chart=volatility]")).not.toBe(before);
    }));

  test("a forecast's report keeps the fit's charts and groups, on a phone", () =>
    inspect("all/svj/report.html", 360, async (page, charts) => {
      expect(charts).toEqual(
        expect.arrayContaining(["daily-fan", "cumulative-fan", "series-jumping", "jump-map", "volatility"]),
      );
      expect(await page.textContent("[data-chart=jump-map]")).toContain("Banks");
    }));

  test("a comparison's report, on a phone", () =>
    inspect("all/report.html", 360, (_, charts) => {
      const wanted =
        "bayes-factor-svj-sv bayes-factor-factor-svj interval-score interval-score-wins crps crps-wins pit-sv ess-factor rmse jump-map-svj jump-map-factor";
      expect(charts).toEqual(expect.arrayContaining(wanted.split(" ")));
    }));

  test("a risk report shows the chosen portfolio, on a dark phone", async () => {
    const weights = [
      { name: "Pair", unit: "money", weights: { [HOSTILE_NAME]: 5e5, S2: -5e5 } },
      { name: HOSTILE_NAME, unit: "share", weights: { S2: 0.2, S3: 0.3, S4: 0.5 } },
    ];
    const fitted = await fit(few, { ...SHORT, model: "market" });
    const result = await risk(fitted, { weights, shocks: { market: -5 }, particles: 200 });
    writeFileSync(join(folder, "risk.html"), riskReport(result, { groups: { S2: "Banks", S3: "Cars" } }));
    const look = async (page) => {
      const ink = await page
        .locator("[data-chart=portfolio-fan] svg")
        .last()
        .evaluate((svg) => getComputedStyle(svg).color);
      expect(ink).toBe("rgb(227, 232, 238)");
      await page.getByRole("button", { name: HOSTILE_NAME }).click();
      const { horizons, holdings } = result.portfolios[1];
      expect(await page.textContent(".figures dd")).toBe(`${horizons[0].valueAtRisk["1%"].toPrecision(3)}%`);
      const riskiest = holdings.toSorted((a, b) => b.expectedShortfall["1%"] - a.expectedShortfall["1%"]);
      const listed = await page.locator(".long").first().locator("td:first-child").allTextContents();
      expect(listed).toEqual(riskiest.map(({ series }) => series));
      await page.locator(".sideways:visible").first().waitFor();
      await page.hover("[data-chart=correlation-map] g > image", { position: { x: 5, y: 5 } });
      expect(await page.textContent("[data-chart=correlation-map]")).toMatch(/(S\d) and \1: 1\.00/);
    };
    await inspect("risk.html", 360, look, "dark");
  });

  test("a grouped market's charts name each of 50 series on a phone, and its shared parameters are in words", async () => {
    const { panel: fifty } = simulate({ model: "market", factors: 1, series: 50, days: 120 });
    const groups = Object.fromEntries(fifty.names.map((name, i) => [name, i % 2 ? "Banks" : "Information Technology"]));
    const fitted = await fit(fifty, { ...SHORT, model: "market", factors: 1 });
    writeFileSync(join(folder, "fifty.html"), fitReport(fitted, { groups }));
    await inspect("fifty.html", 360, async (page) => {
      for (const chart of ["jump-map", "average-volatility"]) {
        const labels = await page.locator(`[data-chart=${chart}] text`).allTextContents();
        expect(labels.map((label) => label.split(" · ")[0])).toEqual(expect.arrayContaining(fifty.names));
      }
      const shared = page.locator("section", { hasText: "Shared parameters" }).locator("tbody tr > :first-child");
      const labels = await shared.allTextContents();
      expect(labels).toHaveLength(Object.keys(fitted.market.parameters).length);
      expect(labels.join()).not.toContain("_");
    });
  });

  test.each([
    [0, "No two series had a count on the same day."],
    [1, "The busiest days are named."],
  ])("days are named as busiest only if series share them: %i", async (shared, caption) => {
    const counts = [0, 1].map((own) =>
      Array.from({ length: 60 }, (_, day) => (day === 30 ? shared : +(day % 9 === own))),
    );
    expect(fitCharts(await fit(counts, { ...SHORT, model: "cox", factors: 1 })).get("busiest-days").caption).toBe(
      caption,
    );
  });

  const few = Object.fromEntries(names.slice(0, 4).map((name, index) => [name, panel.values[index]]));
  const lone = { [HOSTILE_NAME]: panel.values[1] };
  const ofFit = async (data, options) => [fitReport, fitCharts, await fit(data, { ...SHORT, ...options })];
  test.each([
    ["svt without dates", "posterior-nu", () => ofFit(lone, { model: "svt" })],
    ["leverage", "trace-rho", () => ofFit(panel.values.slice(0, 2), { leverage: true })],
    [
      "a regressor and a held parameter",
      "posterior-coefficient[X]",
      () =>
        ofFit(
          readPanel(wideTable(panel.dates, ["A"], [panel.values[1]])(), { input: "log-returns", units: "percent" }),
          {
            model: "sv",
            regressors: readRegressors(wideTable(panel.dates, ["X"], [panel.values[2]])()),
            priors: { phi: { fixed: 0.9 } },
          },
        ),
    ],
    ["a single draw", "volatility", () => ofFit(lone, { chains: 1, draws: 1 })],
    [
      "market",
      "jump-predictors",
      () => ofFit(simulate({ model: "market", series: 4, days: 120 }).panel, { model: "market" }),
    ],
    [
      "market of one series",
      "trace-latest_variance",
      () => ofFit(lone, { model: "market", without: ["jumps", "pooling"] }),
    ],
    [
      "the risk of one series without dates",
      "jump-calendar",
      async () => [
        riskReport,
        riskCharts,
        await risk(await fit(lone, { ...SHORT, model: "market" }), { horizon: 1, particles: 200 }),
      ],
    ],
    [
      "a backtest of market",
      "portfolio-gain-ewma",
      async () => [
        backtestReport,
        backtestCharts,
        await backtest(few, { ...SHORT, models: ["market", "ewma"], holdout: 30, refitEvery: 30, particles: 100 }),
      ],
    ],
    [
      "baselines alone",
      "value-at-risk-garch",
      async () => [comparisonReport, comparisonCharts, await compare(lone, { models: ["garch", "ewma"], holdout: 2 })],
    ],
    [
      "cox",
      "intensity",
      () => ofFit(simulate({ model: "cox", series: 4, days: 200, priors: { intercept: { mean: -1 } } }).panel, {}),
    ],
    ["cox with no events", "counts", () => ofFit([Array(50).fill(0)], { model: "cox" })],
    [
      "a day's forecast without dates",
      "daily-fan",
      async () => [
        forecastReport,
        forecastCharts,
        await forecast(await fit(lone, { ...SHORT, model: "sv" }), { horizon: 1, threads: 1 }),
      ],
    ],
    [
      "one held-out day without dates",
      "ess-svt",
      async () => [
        comparisonReport,
        comparisonCharts,
        await compare(lone, { ...SHORT, models: ["sv", "svt"], holdout: 1, method: "particle" }),
      ],
    ],
  ])("%s: the report draws the charts that the library offers", async (name, special, make) => {
    const [report, charts, result] = await make();
    writeFileSync(join(folder, `${name}.html`), report(result));
    await inspect(`${name}.html`, 1000, (_, drawn) => {
      expect(drawn).toContain(special);
      expect(drawn.sort()).toEqual([...charts(result).keys()].sort());
    });
  });
});
