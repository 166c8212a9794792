// Which recorded exchanges fit a request best. The story then chooses among them.
import { mediaTypeOf } from '../../../shared/exchange'
import { negotiate } from '../../openapi/mock/negotiate'
import { differencesOf, distanceOf, isChange, type Difference } from './differences'
import type { Field } from './fields'
import type { LiveRequest } from './live-request'
import type { Origins } from './origins'
import { partOf, rangeIn } from './ranges'
import type { Recording, Turn } from './recording'
import { hashOfFields } from './request-fields'
import type { Traits } from './traits'

/** Each costs a read from disk. */
const MAX_COMPARED = 300

/** Of exchanges with the right address, those for the same host, media type and kind of client. Never none. */
export function suitable(
  recording: Recording,
  origins: Origins,
  turns: Turn[],
  { headers, recordedHost }: LiveRequest,
): Turn[] {
  let kinds = [...turns.reduce((all, turn) => all.add(recording.traits(turn)), new Set<Traits>())]
  const prefer = (test: (traits: Traits) => boolean): void => {
    if (kinds.some(test)) kinds = kinds.filter(test)
  }
  const best = Math.min(...kinds.map(({ origin }) => origins.rank(origin, recordedHost)))
  prefer(({ origin }) => origins.rank(origin, recordedHost) === best)
  prefer(({ accept }) => accept === mediaTypeOf(headers.accept?.split(',', 1)[0]))
  if (new Set(kinds.map(({ accept }) => accept)).size > 1) {
    const asked = negotiate(
      headers.accept,
      kinds.flatMap(({ mediaType }) => mediaType || []),
    )
    prefer(({ mediaType }) => mediaType === asked)
  }
  // Credentials decide only where they decided in the recording, since a test's client often has none.
  if (kinds.some(({ status, hasCredentials }) => (status === 401 || status === 403) && !hasCredentials))
    prefer(({ hasCredentials }) => hasCredentials === (headers.authorization !== undefined))
  prefer(({ lacksBody, isWrite }) => isWrite || !lacksBody)
  const wanted = new Set(kinds)
  return turns.filter((turn) => wanted.has(recording.traits(turn)))
}

export function identical(recording: Recording, turns: Turn[], fields: readonly Field[]): Turn[] {
  const key = hashOfFields(fields)
  return turns.filter((turn) => recording.key(turn) === key)
}

/** Those whose fields are closest. Of very many, a spread is compared. */
export function nearest(
  recording: Recording,
  turns: Turn[],
  fields: readonly Field[],
  moreDifferences?: (turn: Turn) => Difference[],
): Turn[] {
  const range = rangeIn(fields)
  const hasBytes = (turn: Turn): boolean => {
    if (recording.traits(turn).status !== 206) return true
    const details = recording.details(turn)
    return rangeIn(details.fields) === range || partOf(details, range) !== undefined
  }
  const compared = spreadOf(turns, MAX_COMPARED)
    .filter(hasBytes)
    .map((turn) => {
      const differences = differencesOf(recording.details(turn).fields, fields)
      const inPath = moreDifferences?.(turn) ?? []
      return {
        turn,
        isError: recording.traits(turn).status >= 400,
        isAlike: differences.every(isChange),
        distance: distanceOf(differences) + 2 * distanceOf(inPath),
      }
    })
  // An error is the answer only to the same request, or to one that lacks what no accepted one lacked.
  const hasLikeSuccess = compared.some(({ isError, isAlike }) => !isError && isAlike)
  const likely = compared.filter(
    ({ isError, isAlike, distance }) =>
      !isError || distance === 0 || (isAlike && !hasLikeSuccess && !moreDifferences),
  )
  const pool = likely.length > 0 ? likely : compared
  const least = Math.min(...pool.map(({ distance }) => distance))
  return pool.filter(({ distance }) => distance === least).map(({ turn }) => turn)
}

/** At most so many, evenly spaced. */
export function spreadOf(turns: ArrayLike<Turn>, most: number): Turn[] {
  const length = Math.min(turns.length, most)
  return Array.from({ length }, (_none, index) => turns[Math.floor((index * turns.length) / length)]!)
}
