import autocannon from 'autocannon';

const CONNECTIONS = 32;

export interface Flood {
  readonly perSecond: number;
  /** Failed connections, timeouts, and answers other than 200. */
  readonly failures: number;
  /** Milliseconds, ascending. */
  readonly latencies: Float64Array;
}

/** Posts these plan requests in turn, over 32 connections at once. */
export function flood(url: string, requests: readonly object[], seconds: number): Promise<Flood> {
  const options = {
    url: `${url}/v1/plans`,
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    connections: CONNECTIONS,
    duration: seconds,
    requests: requests.map((request) => ({ body: JSON.stringify(request) })),
  } as const;
  // autocannon's own histogram holds whole milliseconds only.
  const latencies: number[] = [];
  return new Promise((resolve, reject) => {
    autocannon(options, (error, result) => {
      if (error) return reject(error);
      resolve({
        perSecond: result.requests.average,
        failures: result.errors + result.non2xx,
        latencies: Float64Array.from(latencies).sort(),
      });
    }).on('response', (_client, _status, _bytes, milliseconds) => latencies.push(milliseconds));
  });
}
