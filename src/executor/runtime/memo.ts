export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}

/** Computed on first use. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** Compiles on the first call, so that a subquery that no row needs costs nothing. */
export function lazily<T>(compile: () => () => T): () => T {
  let evaluate: (() => T) | undefined;
  return () => (evaluate ??= compile())();
}
