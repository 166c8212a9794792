export interface Throttled {
  (): void
  /** Drops the run that is due, if there is one. */
  cancel(): void
}

/**
 * However often the result is called, `run` follows the last call, and runs at most once an interval.
 * It never runs within a call, and its timer keeps no process alive.
 */
export function throttle(intervalMs: number, run: () => void): Throttled {
  let timer: NodeJS.Timeout | undefined
  let ranAt = -Infinity
  const fire = (): void => {
    timer = undefined
    ranAt = performance.now()
    run()
  }
  const schedule = (): void => {
    timer ??= setTimeout(fire, Math.max(0, ranAt + intervalMs - performance.now())).unref()
  }
  const cancel = (): void => {
    clearTimeout(timer)
    timer = undefined
  }
  return Object.assign(schedule, { cancel })
}
