export * from "./annealing";
export * from "./approximation";
export * from "./autoregression";
export * from "./auxiliary";
export * from "./candidates";
export * from "./factor-cloud";
export * from "./filter";
export * from "./intensity";
export * from "./intensity-forces";
export * from "./jump-counts";
export * from "./jump-sizes";
export * from "./likelihood";
export * from "./predictive";
export { fillNormal, gamma, normal, poisson, uniform } from "./random";
export * from "./summaries";
export * from "./tridiagonal";
export * from "./vector";

/** Where the bridge may start to lay its arrays. */
export function heapStart(): usize {
  return __heap_base;
}
