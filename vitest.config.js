import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const SLOW = /geweke|install|docs|reference/;

/** A fresh clone has no times to go by, and a slow file that starts last leaves the other cores idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(basename(b.moduleId)) - SLOW.test(basename(a.moduleId)));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    sequence: { sequencer: SlowFirst },
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The default leaves a core idle, which on two cores nearly doubles the time.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
  },
});
