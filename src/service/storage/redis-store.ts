import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { type Config, ConfigError } from '../config.js';
import { Problem } from '../problems.js';
import { type Commit, type Entry, type Store, STORE_FORMAT, UNCOMMITTED_MS, type Usage } from './store.js';

const PREFIX = `dryplan:${STORE_FORMAT}:`;
const USAGE = `${PREFIX}usage`;
const PLAN_ORDER = `${PREFIX}plan-order`;
const shelfKey = (shelf: string): string => `${PREFIX}shelf:${shelf}`;
const blobKey = (blob: string): string => `${PREFIX}blob:${blob}`;
const planKey = (key: string): string => `${PREFIX}plan:${key}`;

const COMMAND_TIMEOUT_MS = 3000;
const RECONNECT_DELAY_MS = 250;

const SCRIPTS = {
  commitItem: `
    local shelf, blob, usage = unpack(KEYS)
    local id, entry, bytes, chunks, limit = unpack(ARGV)
    if redis.call('HLEN', blob) ~= tonumber(chunks) then return redis.error_reply('chunks were lost') end
    local outcome = 'stored'
    if redis.call('HEXISTS', shelf, id) == 1 then outcome = 'present'
    elseif (redis.call('HGET', usage, 'storedBytes') or 0) + bytes > tonumber(limit) then outcome = 'full' end
    if outcome ~= 'stored' then redis.call('UNLINK', blob) return outcome end
    redis.call('HSET', shelf, id, entry)
    redis.call('PERSIST', blob)
    redis.call('HINCRBY', usage, 'storedBytes', bytes)
    return outcome`,
  removeItem: `
    local shelf, blob, usage = unpack(KEYS)
    local id, entry, bytes = unpack(ARGV)
    if redis.call('HGET', shelf, id) ~= entry then return 0 end
    redis.call('HDEL', shelf, id)
    redis.call('UNLINK', blob)
    redis.call('HINCRBY', usage, 'storedBytes', '-' .. bytes)
    return 1`,
  keepPlan: `
    local plan, order, usage = unpack(KEYS)
    local text, retention, limit = unpack(ARGV)
    redis.call('SET', plan, text, 'PX', retention)
    redis.call('RPUSH', order, (#plan + #text) .. ' ' .. plan)
    local total = redis.call('HINCRBY', usage, 'planBytes', #plan + #text)
    while total > tonumber(limit) do
      local bytes, oldest = string.match(redis.call('LPOP', order) or '', '(%d+) (.+)')
      if not oldest then redis.call('HDEL', usage, 'planBytes') break end
      redis.call('UNLINK', oldest)
      total = redis.call('HINCRBY', usage, 'planBytes', '-' .. bytes)
    end`,
};

type Client = Redis & Record<keyof typeof SCRIPTS, (...keysAndArguments: (string | number)[]) => Promise<unknown>>;

/** Opens even while Redis is down. Until it is back, every operation fails at once. */
export async function openRedisStore(config: Config, log: Logger): Promise<Store> {
  if (!/^(rediss?:\/\/|\/)/.test(config.redisUrl)) {
    throw new ConfigError('--redis-url must be a redis:// or rediss:// URL, or the path of a socket');
  }
  const redis = new Redis(config.redisUrl, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: COMMAND_TIMEOUT_MS,
    connectTimeout: COMMAND_TIMEOUT_MS,
    retryStrategy: () => RECONNECT_DELAY_MS,
  });
  for (const [name, lua] of Object.entries(SCRIPTS)) redis.defineCommand(name, { lua, numberOfKeys: 3 });
  let reported = false;
  redis.on('error', (error: Error) => {
    if (!reported) log.error({ reason: error.message }, 'Redis cannot be reached');
    reported = true;
  });
  redis.on('ready', () => {
    reported = false;
    log.info('connected to Redis');
  });
  await redis.connect().catch(() => {});
  return new RedisStore(redis as Client, config);
}

function unavailable(error: Error): never {
  if (error.message.includes('OOM')) throw new Problem('storage-full', 'Redis is out of memory', { limit: 'size' });
  throw new Problem('unavailable', `Redis is not answering: ${error.message}`);
}

class RedisStore implements Store {
  constructor(
    private readonly redis: Client,
    private readonly config: Config,
  ) {}

  async writeChunk(blob: string, number: number, bytes: Uint8Array): Promise<void> {
    await Promise.all([
      this.redis.hset(blobKey(blob), number, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
      this.redis.pexpire(blobKey(blob), UNCOMMITTED_MS),
    ]).catch(unavailable);
  }

  async readChunk(blob: string, number: number): Promise<Uint8Array | undefined> {
    return (await this.redis.hgetBuffer(blobKey(blob), String(number)).catch(unavailable)) ?? undefined;
  }

  async commit(shelf: string, id: string, entry: Entry): Promise<Commit> {
    const keys = [shelfKey(shelf), blobKey(entry.blob), USAGE];
    const values = [id, JSON.stringify(entry), entry.bytes, entry.chunks, this.config.maxStoredBytes];
    return (await this.redis.commitItem(...keys, ...values).catch(unavailable)) as Commit;
  }

  async has(shelf: string, id: string): Promise<boolean> {
    return (await this.redis.hexists(shelfKey(shelf), id).catch(unavailable)) === 1;
  }

  async entry(shelf: string, id: string): Promise<Entry | undefined> {
    const text = await this.redis.hget(shelfKey(shelf), id).catch(unavailable);
    return text === null ? undefined : JSON.parse(text);
  }

  async entries(shelf: string): Promise<Map<string, Entry>> {
    const texts = await this.redis.hgetall(shelfKey(shelf)).catch(unavailable);
    return new Map(Object.entries(texts).map(([id, text]) => [id, JSON.parse(text)]));
  }

  async remove(shelf: string, id: string): Promise<boolean> {
    const entry = await this.entry(shelf, id);
    if (!entry) return false;
    const keys = [shelfKey(shelf), blobKey(entry.blob), USAGE];
    await this.redis.removeItem(...keys, id, JSON.stringify(entry), entry.bytes).catch(unavailable);
    return true;
  }

  async keepPlan(key: string, text: string): Promise<void> {
    const { planRetention, maxPlanBytes } = this.config;
    await this.redis
      .keepPlan(planKey(key), PLAN_ORDER, USAGE, text, Math.max(1, planRetention), maxPlanBytes)
      .catch(unavailable);
  }

  async plan(key: string): Promise<string | undefined> {
    return (await this.redis.get(planKey(key)).catch(unavailable)) ?? undefined;
  }

  async usage(): Promise<Usage> {
    const [stored, plans] = await this.redis.hmget(USAGE, 'storedBytes', 'planBytes').catch(unavailable);
    return { storedBytes: Number(stored), planBytes: Number(plans) };
  }

  async close(): Promise<void> {
    this.redis.disconnect();
  }
}
