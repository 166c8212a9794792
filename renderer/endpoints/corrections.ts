import { create } from 'zustand'
import type { Correction, EndpointInfo, NoiseKind, PathSegment } from '../../shared/calls/endpoints'
import { splitLocation } from '../../shared/location'
import { call } from '../engine/client'
import { showToast } from '../ui/toasts'

export const NOISE_NAMES: Record<NoiseKind, string> = {
  asset: 'Assets',
  page: 'Web pages',
  tracker: 'Trackers',
  preflight: 'Preflights',
  deadEnd: 'Paths never found',
}

/** Several corrections are announced, and undone, as one. The last says what they do. */
export async function correct(sessionId: string, ...corrections: Correction[]): Promise<void> {
  const stored: { id: number; file?: string }[] = []
  for (const correction of corrections)
    stored.push(await call('endpoints:correct', { sessionId, correction }))
  showBusyUntilApplied(sessionId)
  const { file } = stored.at(-1)!
  const undoAll = async (): Promise<void> => {
    for (const { id } of stored) await undo(sessionId, id)
  }
  showToast({
    message: `${describeCorrection(corrections.at(-1)!)}.${file ? ` Saved in ${splitLocation(file).name}.` : ''}`,
    action: { label: 'Undo', run: undoAll },
  })
}

export function leaveOut(sessionId: string, { method, template }: EndpointInfo): Promise<void> {
  return correct(sessionId, { kind: 'ignoredOperation', target: `${method} ${template}` })
}

export async function undo(sessionId: string, correctionId: number): Promise<void> {
  await call('endpoints:undo', { sessionId, correctionId })
  showBusyUntilApplied(sessionId)
}

/** The session id of each correction that inference has yet to apply, which can take seconds. */
export const useApplying = create<{ sessionIds: string[] }>(() => ({ sessionIds: [] }))

function showBusyUntilApplied(sessionId: string): void {
  useApplying.setState(({ sessionIds }) => ({ sessionIds: [...sessionIds, sessionId] }))
  const done = (): void =>
    useApplying.setState(({ sessionIds }) => ({
      sessionIds: sessionIds.toSpliced(sessionIds.indexOf(sessionId), 1),
    }))
  // This call returns only once the API model is rebuilt. The endpoint list shows any error.
  call('endpoints:find', { sessionId, method: 'GET', path: '/' }).then(done, done)
}

export function describeCorrection(correction: Correction): string {
  switch (correction.kind) {
    case 'segment': {
      const { parent, value, isParameter } = correction
      const place = parent.replaceAll('{}', '…')
      if (value === undefined)
        return `Made the values after ${place || '/'} ${isParameter ? 'a parameter' : 'literals'}`
      return `Made “${value}” ${isParameter ? 'a parameter' : 'a literal'}${place && ` after ${place}`}`
    }
    case 'map':
      return `Made ${nameOfObject(correction.keys)} ${correction.isMap ? 'a map' : 'a set of fixed fields'}`
    case 'template':
      return `Set the path ${correction.template}`
    case 'parameterName':
      return `Named the parameter after ${correction.parent.replaceAll('{}', '…') || '/'} “${correction.name}”`
    case 'ignoredOperation':
      return `Left out ${correction.target}`
    case 'ignoredPath':
      return `Left out ${correction.pattern}`
    case 'ignoredParameter':
      return `Left out the parameter “${correction.name}”`
    case 'operationName':
    case 'schemaName':
      return `Gave ${correction.target} the name “${correction.name}”`
    case 'host':
      return `${correction.isShown ? 'Included' : 'Left out'} ${nameOfOrigin(correction.origin)}`
    case 'noise':
      return `${correction.isShown ? 'Included' : 'Left out'} ${NOISE_NAMES[correction.noise].toLowerCase()}`
  }
}

export function nameOfObject(keys: readonly string[]): string {
  return keys.length > 0 ? `“${keys.join('.')}”` : 'the whole body'
}

export function nameOfOrigin(origin: string): string {
  return origin.replace(/^https:\/\//, '') || 'traffic without a host'
}

/** A path that fits the template, with real values where any are known. */
export function samplePath(segments: readonly PathSegment[]): string {
  return segments.map(({ text, values }) => text.replace(/\{[^}]*\}/g, () => values[0] ?? '0')).join('')
}
