/** A column with more distinct values than this repeats too seldom for remembering to pay. */
const MOST_REMEMBERED = 512;

/** Remembers a costly test's answers for as long as it meets few distinct values. */
export function remembered<T>(test: (value: T) => boolean): (value: T) => boolean {
  let answers: Map<T, boolean> | undefined = new Map();
  return (value) => {
    if (!answers) return test(value);
    let answer = answers.get(value);
    if (answer === undefined) {
      answers.set(value, (answer = test(value)));
      if (answers.size > MOST_REMEMBERED) answers = undefined;
    }
    return answer;
  };
}
