export const MINUTE = 60_000;

export function minutesSince(time: number): number {
  return (Date.now() - time) / MINUTE;
}

/** The minutes since the first call with this memo and this key. */
export function minutesSinceFirst(memo: Record<string, unknown>, key: string): number {
  return minutesSince((memo[key] ??= Date.now()) as number);
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** The result of `work`, or the error of `late` if that takes too long. */
export async function within<T>(milliseconds: number, work: Promise<T>, late: () => Error): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(late()), milliseconds);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
