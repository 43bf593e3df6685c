/** Bad input or options. The message names the cause and the remedy; the command line exits with status 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}
