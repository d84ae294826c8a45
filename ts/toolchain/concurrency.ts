import pLimit from "p-limit";

/** Maps at most `limit` items at a time. On a failure it starts no more, and rejects once those running have ended. */
export async function mapLimited<T, R>(items: T[], limit: number, map: (item: T) => Promise<R>): Promise<R[]> {
  const failures: unknown[] = [];
  const results: R[] = [];
  const run = pLimit(limit);
  await Promise.all(
    items.map((item, index) =>
      run(async () => {
        if (failures.length === 0) results[index] = await map(item);
      }).catch((error) => failures.push(error)),
    ),
  );
  if (failures.length > 0) throw failures[0];
  return results;
}
