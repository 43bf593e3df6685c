// Made-up prices for timing the readers.
import seedrandom from "seedrandom";

/** A random walk over weekdays for each series. */
export function randomWalks(series, days) {
  const random = seedrandom("reading");
  const weekday = (day) => new Date(Date.UTC(2014, 0, 6 + day + 2 * Math.floor(day / 5))).toISOString().slice(0, 10);
  const walk = () => {
    let price = 10 + 200 * random();
    return Array.from({ length: days }, () => (price *= Math.exp(0.06 * (random() - 0.5))));
  };
  return {
    dates: Array.from({ length: days }, (_, day) => weekday(day)),
    names: Array.from({ length: series }, (_, index) => `S${index + 1}`),
    prices: Array.from({ length: series }, walk),
  };
}
