import { fit, simulate } from "voljump";
import { fitCharts } from "voljump/report";

const { panel } = simulate({ model: "svj", series: 2, days: 200 });
fit(panel, { chains: 2, warmup: 50, draws: 50, threads: 2 }).then((result) => {
  const refused = result.warnings.some(({ kind }) => kind === "no-workers");
  document.title = `${result.series.length} series, ${refused ? "without" : "with"} workers`;
  document.body.append(fitCharts(result).get("volatility").draw(600));
});
