// The main file of a description and its parts, seen alike. `file` is a part's location, and absent for the main file.
import { WharfError } from '../../../shared/errors'
import type { StoredPart } from '../store/spec-parts'
import { isSaved, type SpecRow, type StoredSpec } from '../store/specs'

export type StoredFile = Pick<SpecRow, 'text' | 'fileText' | 'fileVersion'>

/**
 * A change to any number of a description's files. `SessionSpecs.commit` stores all of it or none, as one
 * revision, and keeps an earlier version of each text that it replaces. So a step that reads `spec.text` and
 * `partTexts(spec)` gives back `{ text, parts: { [location]: { text } } }`, naming only the parts that changed.
 */
export interface SpecChange extends Partial<SpecRow> {
  /** A new part needs all its fields. Null forgets a part, and leaves its file alone. */
  parts?: Record<string, Partial<StoredPart> | null>
}

export function fileOf(spec: StoredSpec, file?: string): StoredFile {
  if (file === undefined) return spec
  if (!Object.hasOwn(spec.parts, file))
    throw new WharfError('not-found', `${file} is not a file of this description.`)
  return spec.parts[file]!
}

/** For `loadSpec`, so that it follows references through the stored texts and never to the disk. */
export function partReader(parts: StoredSpec['parts']): (file: string) => Promise<string> {
  return async (file) =>
    parts[file]?.text ?? Promise.reject(new WharfError('not-found', `${file} is not stored`))
}

export function changeTo(file: string | undefined, fields: Partial<StoredPart>): SpecChange {
  return file === undefined ? fields : { parts: { [file]: fields } }
}

export function withChange(spec: StoredSpec, { parts: changes = {}, ...row }: SpecChange): StoredSpec {
  const parts = { ...spec.parts }
  for (const [location, fields] of Object.entries(changes)) {
    if (fields === null) delete parts[location]
    else parts[location] = { ...parts[location]!, ...fields }
  }
  return { ...spec, ...row, parts }
}

/** The files that `change` gives another text. A part that is only now stored is not among them. */
export function rewrittenFiles(spec: StoredSpec, { text, parts = {} }: SpecChange): (string | undefined)[] {
  const isNew = (now?: string, old?: string): boolean => now !== undefined && old !== undefined && now !== old
  return [
    ...(isNew(text, spec.text) ? [undefined] : []),
    ...Object.keys(parts).filter((file) => isNew(parts[file]?.text, spec.parts[file]?.text)),
  ]
}

export function unsavedParts({ parts }: StoredSpec): string[] {
  return Object.keys(parts).filter((file) => !isSaved(parts[file]!))
}
