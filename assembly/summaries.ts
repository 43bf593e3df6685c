// Running sums over draws, so that memory does not grow with their number.
import { add, both, exp, get, getInteger, getPair, mul, mulAdd, set, setPair } from "./simd";

/** Adds h = path + offset to running sums of h, h² and e^(h/2), and leaves this draw's e^(h/2) in `volatility`. */
export function recordPath(
  size: i32,
  path: usize,
  offset: f64,
  sums: usize,
  squares: usize,
  volatilitySums: usize,
  volatility: usize,
): void {
  for (let t = 0; t < size; t += 2) {
    const h = add(getPair(path, t), both(offset));
    const scale = exp(mul(h, both(0.5)));
    setPair(sums, t, add(getPair(sums, t), h));
    setPair(squares, t, mulAdd(h, h, getPair(squares, t)));
    setPair(volatilitySums, t, add(getPair(volatilitySums, t), scale));
    setPair(volatility, t, scale);
  }
}

/** On each jump day, counts one more draw with a jump and adds the day's total jump. */
export function recordJumps(jumps: i32, jumpDays: usize, totals: usize, hits: usize, sizeSums: usize): void {
  for (let j = 0; j < jumps; j++) {
    const t = getInteger(jumpDays, j);
    set(hits, t, get(hits, t) + 1);
    set(sizeSums, t, get(sizeSums, t) + get(totals, j));
  }
}

/** sums += left × right, over an even size. */
export function addProducts(size: i32, left: usize, right: usize, sums: usize): void {
  for (let t = 0; t < size; t += 2) setPair(sums, t, mulAdd(getPair(left, t), getPair(right, t), getPair(sums, t)));
}
