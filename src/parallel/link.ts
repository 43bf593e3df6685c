/** The asking end of a line to another thread. One question is open at a time. */
export class Link<Question, Answer> {
  private resolve: (answer: Answer) => void = () => {};

  constructor(private readonly port: MessagePort) {
    port.onmessage = ({ data }) => this.resolve(data);
  }

  ask(question: Question): Promise<Answer> {
    return new Promise((resolve) => {
      this.resolve = resolve;
      this.port.postMessage(question);
    });
  }

  hangUp(): void {
    this.port.postMessage(null);
    this.port.close();
  }
}

/** The answering end. It settles when the other end hangs up, or when an answer throws. */
export function answerOn<Question>(port: MessagePort, answer: (question: Question) => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    port.onmessage = ({ data }) => {
      if (data === null) return resolve();
      try {
        port.postMessage(answer(data));
      } catch (error) {
        reject(error);
      }
    };
  });
}
