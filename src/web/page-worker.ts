import type { Answer, Question } from "./remote.js";
import { Session } from "./session.js";

const send = (answer: Answer): void => postMessage(answer);
const session = new Session((progress) => send({ progress }));

self.onmessage = async ({ data: { id, method, parameters } }: MessageEvent<Question>) => {
  try {
    send({ id, value: await Reflect.apply(session[method], session, parameters) });
  } catch (error) {
    send({ id, error: error instanceof Error ? error.message : String(error) });
  }
};
