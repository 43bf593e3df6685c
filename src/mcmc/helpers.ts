import { Link } from "../parallel/link.js";

/** The line to a thread that holds the next `series` series of a chain. */
export interface Helper {
  readonly port: MessagePort;
  readonly series: number;
}

/** Copies the views in a message, since sending one would send the whole WebAssembly memory behind it. */
export function detached(message: unknown): unknown {
  if (typeof message !== "object" || message === null) return message;
  if (ArrayBuffer.isView(message)) return (message as Float64Array).slice();
  if (Array.isArray(message)) return message.map(detached);
  return Object.fromEntries(Object.entries(message).map(([key, value]) => [key, detached(value)]));
}

/** The name of an order, and its argument. */
export type Question<Order> = readonly [Order, unknown];

/** The threads that help a chain's leader. They hold its series from the place `first` on. */
export class Helpers<Order> {
  /** The place of each one's first series, and then the number of all series. */
  readonly starts: number[];
  private readonly links: readonly Link<Question<Order>, unknown>[];

  constructor(helpers: readonly Helper[], first: number) {
    this.starts = [first];
    for (const [i, { series }] of helpers.entries()) this.starts.push(this.starts[i] + series);
    this.links = helpers.map(({ port }) => new Link(port));
  }

  /** Sends each one the order, with the `argument` for its own series. */
  ask(order: Order, argument: (start: number, end: number) => unknown): Promise<unknown>[] {
    return this.links.map((link, i) => link.ask([order, detached(argument(this.starts[i], this.starts[i + 1]))]));
  }

  dismiss(): void {
    for (const link of this.links) link.hangUp();
  }
}
