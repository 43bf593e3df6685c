/** Text that the build makes and the bundle carries. */
declare module "#inline/*" {
  const text: string;
  export default text;
}

/** One generator of seedrandom alone; the package's main file imports Node's crypto. */
declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): { int32(): number };
}
