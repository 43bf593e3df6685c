/** Text that the build makes and the bundle carries. */
declare module "#inline/*" {
  const text: string;
  export default text;
}
