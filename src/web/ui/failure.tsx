import type { Problem } from '../api/problem.js';

export function Failure({ problem }: { readonly problem: Problem }) {
  const { message, errno, position } = problem;
  const facts = [errno && `Error ${errno}`, position && `line ${position.line}, column ${position.column}`];
  return (
    <p class="failure" role="alert">
      <strong>{facts.filter(Boolean).join(' at ')}</strong> {message}
    </p>
  );
}
