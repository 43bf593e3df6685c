// Chromium and a plain web server, for the tests and the benchmark.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/** A name that runs a script wherever it is taken for markup. */
export const HOSTILE_NAME = "</script><img src=x onerror=window.hacked=1>";

export const launch = (executablePath) =>
  chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

/** Hosts a folder as any web server would. Its own root is an empty page, unless it has an index.html. */
export async function host(folder, headers = {}) {
  const server = createServer(({ url }, response) => {
    const { pathname } = new URL(url, "http://127.0.0.1");
    const path = join(folder, pathname.endsWith("/") ? `${pathname}index.html` : pathname);
    const send = (body) =>
      response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "text/plain", ...headers }).end(body);
    if (existsSync(path)) send(readFileSync(path));
    else if (pathname === "/") send('<!doctype html><link rel="icon" href="data:,"><body>');
    else response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}

/** Opens a page. `trouble` collects its console errors and warnings, and each request that does not start with `url`. */
export async function visit(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
  context.setDefaultTimeout(120_000);
  const trouble = [];
  const workers = [];
  context.on("request", (request) => {
    if (
      !request
        .url()
        .replace(/^blob:/, "")
        .startsWith(url)
    )
      trouble.push(`request for ${request.url()}`);
  });
  const page = await context.newPage();
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("worker", (worker) => workers.push(worker.url()));
  await page.goto(url);
  return { page, trouble, workers };
}

/** Waits until every chart is drawn, and gives their names. */
export async function drawnCharts(page) {
  await page.waitForFunction(() => {
    const canvases = [...document.querySelectorAll(".canvas")];
    return canvases.length > 0 && canvases.every((canvas) => canvas.querySelector("svg"));
  });
  return page.$$eval("[data-chart]", (figures) => figures.map((figure) => figure.dataset.chart));
}

/** Whether any text became markup. */
export const wasInjected = (page) => page.evaluate(() => "hacked" in window || document.querySelector("img") !== null);
