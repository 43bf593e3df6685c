// The correlations of holdings, in an order that puts those that move together side by side.
import type { Covariance } from "../forecast/results.js";

export interface CorrelationView {
  /** In clustered order. */
  readonly names: readonly string[];
  /** The triangle below the diagonal, row by row, as 100 (1 + correlation). */
  readonly codes: Uint8Array;
}

export function correlationAt({ codes }: CorrelationView, a: number, b: number): number {
  const [row, column] = a > b ? [a, b] : [b, a];
  return a === b ? 1 : codes[(row * (row - 1)) / 2 + column] / 100 - 1;
}

/**
 * The leaves of the tree of average linkage. Following nearest neighbours until two are each other's takes time n², where
 * searching all pairs for each merge takes n³. Two clusters are joined by their most correlated ends.
 */
function clusteredOrder(correlations: readonly Float64Array[]): number[] {
  const linkage = correlations.map((row) => row.slice());
  const members = correlations.map((_, index) => [index]);
  const open = [...members.keys()];
  const chain: number[] = [];
  while (open.length > 1) {
    if (chain.length === 0) chain.push(open[0]);
    const [a, before] = [chain[chain.length - 1], chain.at(-2)];
    let b = before ?? open[Number(open[0] === a)];
    for (const other of open) if (other !== a && linkage[a][other] > linkage[a][b]) b = other;
    if (b !== before) {
      chain.push(b);
      continue;
    }
    chain.length -= 2;
    open.splice(open.indexOf(b), 1);
    const share = members[a].length / (members[a].length + members[b].length);
    for (const other of open)
      linkage[a][other] = linkage[other][a] = share * linkage[a][other] + (1 - share) * linkage[b][other];
    const turns = (list: number[]): number[][] => [list, list.toReversed()];
    const joins = turns(members[a]).flatMap((left) => turns(members[b]).map((right) => ({ left, right })));
    const seams = joins.map(({ left, right }) => correlations[left[left.length - 1]][right[0]]);
    const { left, right } = joins[seams.indexOf(Math.max(...seams))];
    members[a] = left.concat(right);
  }
  return members[open[0]] ?? [];
}

/** A map of more has cells smaller than a pixel. */
const MOST_MAPPED = 1000;

/** Of the first of `names` that the covariance has. */
export function correlationView({ series, rows }: Covariance, names: readonly string[]): CorrelationView {
  const wanted = new Set(names.slice(0, MOST_MAPPED));
  const places = [...series.keys()].filter((place) => wanted.has(series[place]));
  const sds = Float64Array.from(places, (place) => Math.sqrt(rows[place][place]));
  const correlations = places.map((place, a) => {
    const row = new Float64Array(places.length);
    for (let b = 0; b < row.length; b++) row[b] = rows[place][places[b]] / (sds[a] * sds[b]);
    return row;
  });
  const order = clusteredOrder(correlations);
  const codes = new Uint8Array(Math.max(0, (order.length * (order.length - 1)) / 2));
  for (let row = 0, at = 0; row < order.length; row++) {
    for (let column = 0; column < row; column++)
      codes[at++] = Math.round(100 * (1 + correlations[order[row]][order[column]]));
  }
  return { names: order.map((index) => series[places[index]]), codes };
}
