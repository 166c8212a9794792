import { useState } from 'react'
import type { HiddenNoise } from '../../shared/calls/traffic'
import type { NoiseInfo, NoiseKind } from '../../shared/endpoints'
import { useCall } from '../engine/use-call'

/** A request that only ever failed is noise to the spec, but is what someone who reads the list looks for. */
const KINDS: NoiseKind[] = ['asset', 'page', 'tracker', 'preflight']
export const NOISE_HINT = 'Pages, assets, trackers and preflights are hidden. The spec leaves them out too.'

/**
 * What inference leaves out as noise, less what the user has let in on the Endpoints tab. Rows know their own kind,
 * so the list need not wait. Third parties show only in all the traffic together, and follow when that has been read.
 */
export function useHiddenNoise(sessionId: string, mayInfer: boolean): HiddenNoise {
  const { data } = useCall('endpoints:list', mayInfer ? { sessionId } : null, {
    reloadOn: ['endpoints:changed'],
  })
  const [noise, setNoise] = useState<NoiseInfo[]>([])
  if (data && data.noise !== noise) setNoise(data.noise)
  return {
    kinds: KINDS.filter((kind) => !noise.some((each) => each.noise === kind && each.isShown)),
    hosts: noise.flatMap(({ hosts = [], isShown }) => (isShown ? [] : hosts)),
  }
}
