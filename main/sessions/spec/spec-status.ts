// What the window is told about a description.
import type { FileStatus, SpecState, SpecStatus } from '../../../shared/calls/spec'
import { formatOf } from '../../../shared/merge/structured-tree'
import { isEdited, isSaved, isSwagger, versionIn, type StoredSpec } from '../store/specs'

/** What is known only while the engine runs. */
export interface Notes {
  waiting?: string
  isEncodingGuessed?: boolean
  /** By the location of a part, or `undefined` for the main file. */
  outside?: Map<string | undefined, FileStatus['outside']>
  /** The revision and location at which all the files that it names were last stored. */
  partsFoundAt?: string
  /** The last merge that changed a text: its revision, and what each part held before and after. */
  learntAt?: number
  learntParts?: Map<string, { before: string; after: string }>
}

export function statusOf(spec: StoredSpec, notes: Notes = {}): SpecStatus {
  const { revision, text, clashCount, fileLocation } = spec
  const { waiting, outside, isEncodingGuessed, learntAt } = notes
  const file =
    fileLocation === null
      ? undefined
      : { location: fileLocation, isSaved: isSaved(spec), outside: outside?.get(undefined) }
  const parts = Object.entries(spec.parts).map(([location, part]) => ({
    location,
    isSaved: isSaved(part),
    outside: outside?.get(location),
  }))
  return {
    revision,
    format: formatOf(text),
    version: versionIn(text),
    isSwagger: isSwagger(text),
    isEdited: isEdited(spec),
    clashCount,
    waiting,
    isEncodingGuessed,
    learntAt,
    hasGoneBack: spec.wentBackTo !== null,
    file,
    parts,
  }
}

export function stateWithParts(spec: StoredSpec, files: string[], notes: Notes = {}): SpecState {
  const texts = files.flatMap((file) => (spec.parts[file] ? [[file, spec.parts[file].text]] : []))
  const beforeTraffic = files.flatMap((file) => {
    const learnt = notes.learntParts?.get(file)
    const part = spec.parts[file]
    return learnt && learnt.after === part?.text && !isSaved(part) ? [[file, learnt.before]] : []
  })
  return {
    ...statusOf(spec, notes),
    text: spec.text,
    partTexts: Object.fromEntries(texts),
    partsBeforeTraffic: Object.fromEntries(beforeTraffic),
  }
}
