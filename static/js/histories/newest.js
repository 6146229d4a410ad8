/**
 * Asks one question at a time. Of those that wait, only the newest is asked.
 * @template Question, Answer
 * @param {(question: Question) => Promise<Answer>} ask
 * @param {(answer: Answer, isStale: boolean) => void} show a stale answer has a newer question behind it
 * @returns {(question: Question | null) => void} null withdraws the question, and drops its answer
 */
export function newestOnly(ask, show) {
  /** @type {Question | null} */
  let waiting = null;
  let [isAsking, isWithdrawn] = [false, false];

  return async (question) => {
    waiting = question;
    isWithdrawn ||= question === null;
    if (isAsking) return;
    isAsking = true;
    while (waiting !== null) {
      const asked = waiting;
      [waiting, isWithdrawn] = [null, false];
      const answer = await ask(asked);
      if (!isWithdrawn) show(answer, waiting !== null);
    }
    isAsking = false;
  };
}
