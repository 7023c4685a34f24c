import { randomUUID } from 'node:crypto';
import { type FastifyInstance, type FastifyServerOptions, LogController } from 'fastify';
import type { Config } from '../config.js';
import type { Metrics } from '../metrics.js';

const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-[\da-f]{2}(?:$|-)/;
const REQUEST_ID = /^[\w.:-]{1,128}$/;

/** Every line logged for a request carries its id, and its W3C trace context if it has one. */
export const REQUEST_LOGGING = {
  logController: new LogController({ disableRequestLogging: true }),
  genReqId({ headers: { 'x-request-id': given } }) {
    return typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID();
  },
  childLoggerFactory(logger, bindings, _options, { headers: { traceparent } }) {
    const context = typeof traceparent === 'string' && TRACEPARENT.exec(traceparent);
    return logger.child(context ? { ...bindings, traceId: context[1], parentSpanId: context[2] } : bindings);
  },
} satisfies FastifyServerOptions;

const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** One log line and one count for each answer. */
export function recordRequests(app: FastifyInstance, config: Config, metrics: Metrics): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  app.addHook('onResponse', (request, reply, done) => {
    const { method, namespace, body } = request;
    const { statusCode: status, elapsedTime } = reply;
    const route = request.routeOptions.url ?? 'unmatched';
    metrics.observeRequest(route, method, status, elapsedTime);
    const sql = config.logSql ? (body as { sql?: unknown } | undefined)?.sql : undefined;
    const line = { method, route, status, ms: Math.round(elapsedTime * 1000) / 1000, namespace, sql };
    request.log[status === 200 && PROBES.has(route) ? 'debug' : 'info'](line, 'request');
    done();
  });
}
