/** log Γ(x) for x > 0, to 1e-12: Stirling's series once x is raised to 12. A library's would add a tenth to the bundle. */
export function logGamma(x: number): number {
  let [raised, product] = [x, 1];
  for (; raised < 12; raised++) product *= raised;
  const square = 1 / (raised * raised);
  const series = (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / raised;
  return (raised - 0.5) * Math.log(raised) - raised + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}
