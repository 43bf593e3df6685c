// What some tests need beyond Node. Each is null when absent, which is said aloud; under CI its absence is an error.
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

function need(what, path) {
  if (path) return path;
  if (process.env.VOLJUMP_NO_SKIPS) throw new Error(`${what} is missing, and VOLJUMP_NO_SKIPS forbids skipping`);
  process.stderr.write(`SKIPPED: tests that need ${what}, which is not on this machine\n`);
  return null;
}

/** The folder of real data beside the project. */
export function sharedFolder() {
  const folder = resolve("../shared");
  return need("../shared", existsSync(join(folder, "data")) && folder);
}

/** Chromium, from the CHROMIUM setting or the PATH. */
export function chromiumPath() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  return need("Chromium", process.env.CHROMIUM ?? onPath.find(existsSync));
}
