// Made-up prices for timing the readers.
import seedrandom from "seedrandom";

/** The columns of a wide table, each as { name, data }: the weekdays, and then a random walk for each series. */
export function randomWalks(series, days) {
  const random = seedrandom("reading");
  const weekday = (day) => new Date(Date.UTC(2014, 0, 6 + day + 2 * Math.floor(day / 5))).toISOString().slice(0, 10);
  const walk = () => {
    let price = 10 + 200 * random();
    return Array.from({ length: days }, () => (price *= Math.exp(0.06 * (random() - 0.5))));
  };
  return [
    { name: "date", data: Array.from({ length: days }, (_, day) => weekday(day)) },
    ...Array.from({ length: series }, (_, index) => ({ name: `S${index + 1}`, data: walk() })),
  ];
}

/** Those columns as CSV, with so many significant digits in each price. */
export function wideCsv([dates, ...prices], digits) {
  const lines = dates.data.map((date, day) => `${date},${prices.map(({ data }) => data[day].toPrecision(digits))}`);
  return [`date,${prices.map(({ name }) => name)}`, ...lines].join("\n");
}
