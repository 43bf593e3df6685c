// Rewrites the compiled kernels, as text, into the forms that V8 makes fast code of. No result changes by a bit.
import binaryen from "assemblyscript/binaryen";

/** The bytes of memory that hold the pool of constants. The compiler's own data start after them. */
const POOL_START = 1024;
export const POOL_END = 8192;

/** A function, as Binaryen prints it, and its head: the signature and the locals. */
const FUNCTION = /^ \(func [\s\S]*?^ \)/gm;
const HEAD = /^.*\n(?: +\(local .*\n)*/;

/**
 * Loads each function's SIMD constants from a pool in memory, once, at its start. V8 builds such a constant anew from three
 * instructions at each use, inside loops too, which nearly doubles the time of exp and log.
 */
function poolConstants(text) {
  const places = new Map();
  const pooled = text.replace(FUNCTION, (code) => {
    const used = new Set();
    const body = code.replace(/\(v128\.const i32x4 ([^)]+)\)/g, (_, words) => {
      if (!places.has(words)) places.set(words, POOL_START + 16 * places.size);
      used.add(places.get(words));
      return `(local.get $pool${places.get(words)})`;
    });
    const locals = [...used].map((at) => `(local $pool${at} v128)`);
    const loads = [...used].map((at) => `(local.set $pool${at} (v128.load (i32.const ${at})))`);
    return body.replace(HEAD, (head) => [head, ...locals, ...loads].join(""));
  });
  const words = Uint32Array.from([...places.keys()].flatMap((constant) => constant.split(" ").map(Number)));
  if (POOL_START + words.byteLength > POOL_END) throw new Error("The pool of constants is full. Raise POOL_END.");
  const data = Buffer.from(words.buffer).toString("hex").replace(/../g, "\\$&");
  return pooled.replace(/\)\s*$/, `(data (i32.const ${POOL_START}) "${data}"))`);
}

/** `while (test) body`, as Binaryen prints it: each level of nesting is indented by one more space. */
const WHILE_LOOP =
  /^( +)\(loop (\S+)\n\1 \(if\n((?:\1 {2}.*\n)+?)\1 {2}\(then\n((?:\1 {3}.*\n)+)\1 {3}\(br \2\)\n\1 {2}\)\n\1 \)\n\1\)$/gm;

/**
 * Turns `while (test) body` into `if (test) do body while (test)`. V8 moves what a loop does not change out of it only if the
 * body is sure to run. Otherwise it works that out again on every pass, divisions too, even where the source has it before the loop.
 */
function testLoopsLast(text) {
  return text.replace(WHILE_LOOP, (whole, _, label, test, body) => {
    const restarts = body.split(/[\s)]/).includes(label);
    return restarts ? whole : `(if\n${test}(then (loop ${label}\n${testLoopsLast(body)}(br_if ${label}\n${test}))))`;
  });
}

export function tuneForV8(binary, withNames) {
  const text = testLoopsLast(binaryen.readBinary(binary).emitText());
  binaryen.setDebugInfo(withNames);
  const module = binaryen.parseText(poolConstants(text));
  // This only makes it pack better.
  module.runPasses(["reorder-locals"]);
  return module.emitBinary();
}
