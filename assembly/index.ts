export { fillNormal, fillUniform, gamma, normal, poisson, uniform } from "./random";
export * from "./vector";

/** Where the bridge may start to lay its arrays. */
export function heapStart(): usize {
  return __heap_base;
}
