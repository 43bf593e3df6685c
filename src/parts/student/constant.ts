/**
 * log Γ((ν + 1)/2) − log Γ(ν/2) − ½ log(νπ): the log of Student's t density at 0. ν is raised in steps of 2 until the
 * asymptotic series of the gamma ratio is good to 1e-13. A difference of two log-gammas would lose digits at a large ν.
 */
export function logStudentConstant(freedom: number): number {
  let raised = freedom;
  let ratio = 1;
  for (; raised < 30; raised += 2) ratio *= raised / (raised + 1);
  const square = 1 / (raised * raised);
  const series = (-1 / 4 + square * (1 / 24 + square * (-1 / 20 + (square * 17) / 112))) / raised;
  return Math.log(ratio) + 0.5 * Math.log(raised / (2 * Math.PI * freedom)) + series;
}
