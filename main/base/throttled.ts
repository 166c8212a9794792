/** However often the result is called, `run` follows the last call, and runs at most once an interval. */
export function throttled(intervalMs: number, run: () => void): () => void {
  let timer: NodeJS.Timeout | undefined
  let ranAt = 0
  const fire = (): void => {
    timer = undefined
    ranAt = performance.now()
    run()
  }
  return () => {
    timer ??= setTimeout(fire, Math.max(0, ranAt + intervalMs - performance.now())).unref()
  }
}
