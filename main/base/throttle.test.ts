import { expect, onTestFinished, test, vi } from 'vitest'
import { throttle } from './throttle'

test('runs soon, then once an interval, and not after being cancelled', () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const times: number[] = []
  const start = performance.now()
  const throttled = throttle(100, () => times.push(performance.now() - start))
  for (let calls = 0; calls < 25; calls++) {
    throttled()
    vi.advanceTimersByTime(10)
  }
  throttled.cancel()
  vi.runAllTimers()
  expect(times).toEqual([0, 100, 200])
})
