import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fit, fitTables, loadFit, readPanel, readWeights, risk, saveFit, simulate } from "../../src/index.js";
import { wideTable } from "../../src/panel/csv.js";
import { allParameters } from "../../src/posterior/findings.js";
import { drawnCharts, HOSTILE_NAME, host, launch, visit, wasInjected } from "../browser.js";
import { chromiumPath } from "../needs.js";

const chromium = chromiumPath();
const folder = mkdtempSync(join(tmpdir(), "voljump-page-"));
const { panel } = simulate({ model: "svj", series: 3, days: 300, seed: "page" });
const prices = panel.values.map((returns) => {
  let level = 100;
  return returns.map((value) => (level *= Math.exp(value / 100)));
});
const csv = wideTable(panel.dates, [HOSTILE_NAME, "B", "C"], prices)();
const SHORT = { chains: 2, warmup: 60, draws: 60 };

const file = (name, content) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
const status = (page, text) => page.locator("#status", { hasText: text }).waitFor();

async function startFit(page, settings) {
  await page.locator("#model details").evaluate((details) => details.setAttribute("open", ""));
  for (const [name, value] of Object.entries(settings)) await page.fill(`[name=${name}]`, String(value));
  await page.click("#fit");
}

async function download(page, name) {
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name, exact: true }).click(),
  ]);
  expect(saved.suggestedFilename()).toBe(name);
  return readFileSync(await saved.path());
}

let server;
let url;
beforeAll(async () => {
  server = spawn(process.execPath, ["dist/cli.js", "page", "--port", "0"]);
  [url] = /http:\S+/.exec((await once(server.stdout, "data")).toString());
  execFileSync(process.execPath, ["dist/cli.js", "page", "--out", join(folder, "tools", "voljump")]);
});
afterAll(() => {
  server.kill();
  rmSync(folder, { recursive: true });
});

test("the page loads the very file that Node imports, and the server gives nothing but the page", async () => {
  const core = readFileSync("dist/index.js", "utf8");
  expect((await (await fetch(`${url}index.js`)).text()) === core).toBe(true);
  expect(readFileSync(join(folder, "tools/voljump/index.js"), "utf8") === core).toBe(true);
  expect(await (await fetch(`${url}page-worker.js`)).text()).toMatch(/from ?"\.\/index\.js"/);
  expect((await fetch(`${url}cli.js`)).status).toBe(404);
});

test("a port in use, and a folder that holds a page, are refused", () => {
  const run = (...flags) => spawnSync(process.execPath, ["dist/cli.js", "page", ...flags], { encoding: "utf8" });
  expect(run("--port", new URL(url).port)).toMatchObject({ status: 2, stderr: expect.stringContaining("is in use") });
  expect(run("--out", join(folder, "tools/voljump"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
});

describe.skipIf(!chromium)("in Chromium", () => {
  let browser;
  let inNode;
  beforeAll(async () => {
    browser = await launch(chromium);
    inNode = await fit(readPanel(csv), { ...SHORT, threads: 1 });
  });
  afterAll(() => browser?.close());

  test("a Parquet file is read", async () => {
    const { page, trouble } = await visit(browser, url);
    await page.setInputFiles("#files", "test/fixtures/data/world/polars-long-tokyo.parquet");
    await page.locator("#preview").getByText("2 series, 2 days").waitFor();
    expect(await page.textContent("#preview table")).toMatch(/2021-03-19\s*0\.74/);
    expect(trouble).toEqual([]);
  });

  test("upload, cancel, fit in workers and download; the result is Node's", async () => {
    const { page, trouble, workers } = await visit(browser, url);
    await page.setInputFiles("#files", file("prices.csv", csv));
    await page.locator("#preview").getByText("3 series, 299 days").waitFor();
    expect(await page.textContent("#preview")).toContain("The numbers are prices");
    expect(await page.locator("#preview th").nth(1).textContent()).toBe(HOSTILE_NAME);

    await startFit(page, { ...SHORT, warmup: 1e7 });
    await status(page, /Sampling.*left/);
    await page.click("#cancel");
    await status(page, "Cancelled");
    expect(await page.isVisible("#results")).toBe(false);

    await startFit(page, SHORT);
    expect(await drawnCharts(page)).toEqual(expect.arrayContaining(["jump-map", "volatility"]));
    expect(workers.some((address) => address.startsWith("blob:"))).toBe(true);
    const saved = loadFit(await download(page, "fit.voljump"));
    expect(saved.warnings.map(({ kind }) => kind)).not.toContain("no-workers");
    expect((await download(page, "parameters.csv")).toString()).toBe(fitTables(saved).get("parameters.csv")());
    expect((await download(page, "report.html")).toString()).toContain("<!doctype html>");
    // Engines differ in the last bits of exp and log. The chains of svj do not amplify that.
    for (const [index, { parameters }] of saved.series.entries()) {
      for (const [name, { mean }] of Object.entries(parameters)) {
        const expected = inNode.series[index].parameters[name];
        expect(Math.abs(mean - expected.mean), name).toBeLessThan(0.01 * expected.sd);
      }
    }
    await page.getByRole("button", { name: HOSTILE_NAME }).click();
    expect(await page.textContent(".chosen")).toBe(HOSTILE_NAME);
    expect(await wasInjected(page)).toBe(false);
    expect(trouble).toEqual([]);
  });

  test("the factor model, whose chains part ways between engines, agrees with Node's within Monte Carlo error", async () => {
    const settings = { chains: 2, warmup: 300, draws: 1000 };
    const { page, trouble } = await visit(browser, url);
    await page.setInputFiles("#files", file("prices.csv", csv));
    await page.selectOption("[name=model]", "factor");
    await startFit(page, settings);
    const expected = await fit(readPanel(csv), { ...settings, model: "factor", threads: 1 });
    expect(await drawnCharts(page)).toContain("factor-2");
    const [here, there] = [expected, loadFit(await download(page, "fit.voljump"))].map(allParameters);
    expect(there).toHaveLength(3 * 7 + 2);
    for (const [i, { name, parameter }] of there.entries()) {
      const { mean, mcse } = here[i].parameter;
      expect(Math.abs(parameter.mean - mean), name).toBeLessThan(4.5 * Math.hypot(parameter.mcse, mcse));
    }
    expect(trouble).toEqual([]);
  });

  test("prices and weights dropped together give the library's risk, and a forecast; other weights need no new fit", async () => {
    const book = "ticker,Long,Pair\nB,600000,500000\nC,400000,-500000\n";
    const { page, trouble } = await visit(browser, url);
    await page.setInputFiles("#files", [file("book.csv", book), file("prices.csv", csv)]);
    await page.locator("#weights-told", { hasText: "Long (2 holdings)" }).waitFor();
    expect(await page.inputValue("[name=model]")).toBe("market");
    await page.uncheck("[name=part][value=drift]");
    await startFit(page, SHORT);
    expect(await drawnCharts(page)).toEqual(expect.arrayContaining(["portfolio-fan", "correlation-map"]));
    const saved = loadFit(await download(page, "fit.voljump"));
    expect(saved.settings).toMatchObject({ model: "market", without: ["drift"] });
    const [day] = (await risk(saved, { weights: readWeights(book) })).portfolios[0].horizons;
    const [header, first] = (await download(page, "portfolio.csv")).toString().split("\n", 2);
    const written = Number(first.split(",")[header.split(",").indexOf("value_at_risk_1")]);
    expect(written).toBeCloseTo(day.valueAtRisk["1%"], 3);
    const shown = Number((await page.textContent(".figures dd")).replace(",", ""));
    expect(shown).toBe(Number((1e4 * written).toPrecision(3)));

    await page.setInputFiles("#weights", file("wrong.csv", "ticker,weight\nB,0.5\nNOBODY,0.5\n"));
    await page.locator("#result-error", { hasText: "NOBODY" }).waitFor();
    expect(await page.locator(".figures").count()).toBe(0);
    await page.setInputFiles("#files", file("mine.csv", "ticker,Mine\nB,1\n"));
    await page.locator("h1", { hasText: "Mine" }).waitFor();
    await page.fill("[name=shocks]", "B=-10, B=-5");
    await page.getByRole("button", { name: "Apply" }).click();
    await page.locator("#result-error", { hasText: "B has two shocks" }).waitFor();
    await page.fill("[name=shocks]", "B=-10");
    await page.getByRole("button", { name: "Apply" }).click();
    await page.getByRole("row", { name: /^B −10.0% −10.0%/ }).waitFor();
    await page.locator("#views").getByText("Forecast").click();
    await page.locator("[data-chart=daily-fan] svg").first().waitFor();
    expect((await download(page, "forecast.csv")).toString()).toMatch(/^origin,/);
    expect(await wasInjected(page)).toBe(false);
    expect(trouble).toEqual([]);
  });

  test("hosted in any folder and seen on a phone, it opens a fit saved in Node and takes groups", async () => {
    const site = await host(folder);
    const { page, trouble } = await visit(browser, `${site.url}tools/voljump/`, {
      viewport: { width: 360, height: 740 },
    });
    await page.evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "fit.voljump"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      Array.from(saveFit(inNode)),
    );
    await drawnCharts(page);
    expect((await download(page, "volatility.csv")).toString()).toBe(fitTables(inNode).get("volatility.csv")());
    await page.setInputFiles("#groups", file("sectors.csv", "ticker,sector\nB,Banks\nC,Cars\n"));
    await page.getByRole("cell", { name: "Cars" }).waitFor();
    await drawnCharts(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(trouble).toEqual([]);
    site.close();
  });

  test("an unclear or damaged file gets a message, and the field that it names settles it", async () => {
    const { page, trouble } = await visit(browser, url);
    await page.setInputFiles("#files", file("fit.voljump", saveFit(inNode).subarray(0, 500)));
    await page.locator("#data-error", { hasText: "cut short" }).waitFor();
    await page.setInputFiles("#files", file("few.csv", "date,A\n01/02/2020,10\n03/07/2020,11\n05/11/2020,12\n"));
    await page.locator("#data-error", { hasText: "“Date order”" }).waitFor();
    expect(await page.isDisabled("#fit")).toBe(true);
    await page.selectOption("[name=dateOrder]", "dmy");
    await page.getByText("from 2020-07-03 to 2020-11-05").waitFor();
    await startFit(page, { priors: "{" });
    await page.locator("#fit-error", { hasText: "not valid JSON" }).waitFor();
    await startFit(page, { priors: '{ "maxIntensity": 1 }' });
    await page.locator("#fit-error", { hasText: "No series can be fitted" }).waitFor();
    expect(trouble).toEqual([]);
  });

  test("where a policy forbids Blob workers, a sample is fitted in the calling thread, and the report says so", async () => {
    const site = await host(folder, { "Content-Security-Policy": "worker-src 'self'" });
    const { page } = await visit(browser, `${site.url}tools/voljump/`);
    await page.getByRole("button", { name: "One stock" }).click();
    await startFit(page, { ...SHORT, warmup: 1e7 });
    await status(page, /Sampling.*left/);
    await page.click("#cancel");
    await status(page, "Cancelled");
    await startFit(page, SHORT);
    expect(await drawnCharts(page)).toContain("returns");
    expect(await page.textContent("#report")).toContain("Workers could not start here");
    site.close();
  });
});
