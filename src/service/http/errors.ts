import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { Metrics } from '../metrics.js';
import { documentOf, type ProblemCode, type ProblemReport, reportOf } from '../problems.js';

const PROBLEM_JSON = 'application/problem+json';

const CODES_BY_STATUS = new Map<number, ProblemCode>([
  [403, 'not-found'],
  [404, 'not-found'],
  [413, 'too-large'],
  [415, 'unsupported-media-type'],
]);

/** What Fastify and its plugins refuse by themselves. */
function frameworkReport({ statusCode = 500, message }: FastifyError): ProblemReport | undefined {
  return statusCode < 500 ? { code: CODES_BY_STATUS.get(statusCode) ?? 'invalid-request', detail: message } : undefined;
}

export const problemSender =
  (metrics: Metrics) =>
  (error: FastifyError, request: FastifyRequest, reply: FastifyReply): void => {
    let report = reportOf(error) ?? frameworkReport(error);
    if (!report) {
      request.log.error({ err: error }, 'request failed');
      report = { code: 'internal', detail: `This is a fault in dryplan; the log has it under the id ${request.id}` };
    }
    const problem = documentOf(report);
    metrics.countProblem(report.code);
    if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
    if (problem.status === 429 || problem.status === 503) reply.header('retry-after', '1');
    // As bytes, since Fastify would add a charset to text.
    reply
      .code(problem.status)
      .type(PROBLEM_JSON)
      .send(Buffer.from(JSON.stringify(problem)));
  };

/** Answers what is not HTTP at all, and so never became a request. */
export function refuseMalformed(error: NodeJS.ErrnoException, socket: Socket): void {
  if (socket.writable && error.code !== 'ECONNRESET') {
    const problem = documentOf({ code: 'invalid-request', detail: `The request cannot be read: ${error.message}` });
    const body = JSON.stringify(problem);
    socket.write(
      `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}\r\nConnection: close\r\n` +
        `Content-Type: ${PROBLEM_JSON}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}
