import fc from "fast-check";
import { it } from "vitest";
import { GaussianPath, pathSize, TridiagonalSystem } from "../../src/mcmc/gaussian-path.js";
import { between, expectClose, forAll, listOf, logBetween } from "./helpers.js";
import { backSolve, cholesky } from "./plain.ts";

/** Any number of days, from one. Precisions run over 200 orders of magnitude. */
const systems = fc
  .tuple(fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 9, max: 301 })), logBetween(1e-100, 1e100))
  .chain(([days, scale]) => {
    const size = pathSize(days);
    const column = (low, high) => listOf(between(low, high), size);
    return fc
      .tuple(column(-1, 1), listOf(logBetween(1e-3, 1e3), size), column(-3, 3), column(-3, 3))
      .map(([beside, excess, linear, white]) => ({
        size,
        coupling: beside.map((value) => value * scale),
        diagonal: excess.map((value, i) => (value + Math.abs(beside[i]) + Math.abs(beside[i - 1] ?? 0)) * scale),
        linear: linear.map((value) => value * Math.sqrt(scale)),
        white,
      }));
  });

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

function factored(kernel, input) {
  const system = new TridiagonalSystem(kernel, input.size);
  const gaussian = new GaussianPath(kernel, input.size, system);
  for (const name of ["diagonal", "coupling", "linear"]) system[name].values.set(input[name]);
  gaussian.factorize(input.size);
  const colored = (white) => {
    const path = kernel.doubles(input.size);
    gaussian.color(kernel.copyOf(white), path);
    return [...path.values];
  };
  return { gaussian, colored, mean: colored(input.white.map(() => 0)) };
}

it("has the determinant and the mean of the textbook factor", () => {
  forAll(systems, (input, kernel) => {
    const { gaussian, mean } = factored(kernel, input);
    const [root, below, solved, expected] = [0, 1, 2, 3].map(() => new Float64Array(input.size));
    expectClose(
      gaussian.logDeterminant,
      cholesky(input.diagonal, input.coupling, input.linear, root, below, solved),
      1e-11,
    );
    backSolve(root, below, solved, expected);
    const largest = Math.max(...expected.map(Math.abs));
    for (const [i, value] of mean.entries()) expectClose(value, expected[i], 1e-11, largest);
  });
});

it("colors a white vector to the precision Q, and whitens it back", () => {
  forAll(systems, (input, kernel) => {
    const { diagonal, coupling, white } = input;
    const { gaussian, colored, mean } = factored(kernel, input);
    const path = colored(white);
    const d = path.map((value, i) => value - mean[i]);
    const energy = d.reduce(
      (sum, value, i) => sum + value * (diagonal[i] * value + 2 * coupling[i] * (d[i + 1] ?? 0)),
      0,
    );
    expectClose(energy, dot(white, white), 1e-9);
    const back = kernel.doubles(input.size);
    gaussian.whiten(kernel.copyOf(path), back);
    for (const [i, value] of white.entries()) expectClose(back.values[i], value, 1e-9);
  });
});

it("kicks by the gradient in the whitened vector, then turns", () => {
  forAll(fc.tuple(systems, between(-2, 2)), ([input, angle], kernel) => {
    const { gaussian, colored, mean } = factored(kernel, input);
    const gradient = input.linear.toReversed();
    const [white, momentum] = [kernel.copyOf(input.white), kernel.copyOf(input.white.toReversed())];
    const kinetic = gaussian.kickAndTurn(kernel.copyOf(gradient), 0.3, angle, white, momentum);
    // The path is linear in u, so a unit vector gives a derivative.
    for (const i of new Set([0, 1, input.size - 2, input.size - 1, input.size >> 1])) {
      const force = dot(
        gradient,
        colored(input.white.map((_, j) => Number(i === j))).map((value, t) => value - mean[t]),
      );
      const kicked = input.white.at(-1 - i) + 0.3 * (force + input.white[i]);
      expectClose(white.values[i], Math.cos(angle) * input.white[i] + Math.sin(angle) * kicked, 1e-7);
      expectClose(momentum.values[i], Math.cos(angle) * kicked - Math.sin(angle) * input.white[i], 1e-7);
    }
    expectClose(
      2 * kinetic + dot(input.white, input.white),
      dot(white.values, white.values) + dot(momentum.values, momentum.values),
      1e-11,
    );
  });
});
