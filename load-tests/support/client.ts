import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

/** Posts something that must be created, and gives its id. */
export async function create(url: string, body: object | Buffer): Promise<string> {
  const isDump = Buffer.isBuffer(body);
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': isDump ? 'application/sql' : 'application/json' },
    body: isDump ? body : JSON.stringify(body),
  });
  const answer = (await response.json()) as { id: string; detail?: string };
  if (response.status !== 201) throw new Error(`POST ${url} answered ${response.status}: ${answer.detail}`);
  return answer.id;
}

/** The sum of a metric's series that start with `series`. */
export async function readMetric(url: string, series: string): Promise<number> {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return lines
    .filter((line) => line.startsWith(series))
    .reduce((sum, line) => sum + Number(line.slice(line.lastIndexOf(' '))), 0);
}

export const residentMegabytes = async (url: string): Promise<number> =>
  (await readMetric(url, 'process_resident_memory_bytes')) / 1e6;

/**
 * Asks for plans one at a time over one connection, and parses the answers.
 * Node's own HTTP clients would add about as much time as the service takes.
 */
export class PlanClient {
  private received: Buffer = Buffer.alloc(0);
  private waiting?: { resolve(answer: unknown): void; reject(error: Error): void };

  private constructor(
    private readonly socket: Socket,
    private readonly host: string,
  ) {
    socket.on('data', (chunk) => this.receive(chunk));
    socket.on('error', (error) => this.waiting?.reject(error));
  }

  static async open(url: string): Promise<PlanClient> {
    const { host, hostname, port } = new URL(url);
    const socket = connect({ host: hostname, port: Number(port), noDelay: true });
    await once(socket, 'connect');
    return new PlanClient(socket, host);
  }

  plan(request: object): Promise<unknown> {
    const body = JSON.stringify(request);
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.socket.write(
        `POST /v1/plans HTTP/1.1\r\nHost: ${this.host}\r\nContent-Type: application/json\r\n` +
          `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
      );
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(chunk: Buffer): void {
    const bytes = (this.received = this.received.length > 0 ? Buffer.concat([this.received, chunk]) : chunk);
    const bodyStart = bytes.indexOf('\r\n\r\n') + 4;
    const head = bytes.toString('latin1', 0, bodyStart);
    const length = Number(/content-length: (\d+)/i.exec(head)?.[1] ?? Infinity);
    if (bytes.length < bodyStart + length) return;
    this.received = bytes.subarray(bytes.length);
    const body = bytes.toString('utf8', bodyStart);
    if (head.startsWith('HTTP/1.1 200')) this.waiting?.resolve(JSON.parse(body));
    else this.waiting?.reject(new Error(`The service answered ${body}`));
  }
}
