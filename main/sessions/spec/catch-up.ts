// How a stored description follows traffic and its file. The window stores the result; the command line only reads.
import type { SpecFormat, SpecVersion } from '../../../shared/calls/spec'
import { formatOf } from '../../../shared/merge/structured-tree'
import { hashOf } from '../store/spec-versions'
import { isEdited, isSaved, partTexts, versionIn, withPlainBreaks, type StoredSpec } from '../store/specs'
import type { Learnt } from './learning'
import type { specChanges } from './spec-changes'
import { rewrittenFiles, withChange, type SpecChange, type StoredFile } from './stored-files'
import type { TrafficState } from './traffic-state'
import { isHandWritten } from './written-lineage'

type Merged = ReturnType<typeof specChanges.mergeTraffic>

/** The slow steps, which the engine runs on threads. */
export interface CatchUpSteps {
  generate(format: SpecFormat, version: SpecVersion): Promise<string>
  mergeTraffic(spec: StoredSpec, generated: string): Merged | Promise<Merged>
  trafficState(): Promise<TrafficState>
  learn(spec: StoredSpec): Promise<Learnt>
}

/**
 * What the session's traffic changes in its description, if anything. One that was generated and then edited is
 * merged with what traffic gives now. A hand-written one, with its other files, is compared with the traffic.
 */
export async function changeForTraffic(
  spec: StoredSpec,
  steps: CatchUpSteps,
): Promise<(SpecChange & { text: string }) | undefined> {
  const { text, clashCount } = spec
  if (!isEdited(spec)) {
    const generated = await steps.generate(formatOf(text), versionIn(text))
    return generated === text ? undefined : { text: generated, generated: null }
  }
  if (isHandWritten(spec)) return changeByLearning(spec, steps)
  const generated = await steps.generate('json', versionIn(text))
  // The user may settle a clash just by typing.
  const keyFor = (clashes: number, merged: string): string =>
    hashOf(generated) + (clashes > 0 ? hashOf(merged) : '')
  if (spec.mergeKey === keyFor(clashCount, text)) return undefined
  const { change } = await steps.mergeTraffic(spec, generated)
  return { ...change, mergeKey: keyFor(change.clashCount, change.text) }
}

async function changeByLearning(
  spec: StoredSpec,
  steps: CatchUpSteps,
): Promise<Learnt['change'] | undefined> {
  const { lastSeq, key } = await steps.trafficState()
  const keyFor = (each: StoredSpec): string => {
    const texts = each.clashCount > 0 ? [each.text, partTexts(each)] : Object.keys(each.parts).sort()
    return hashOf(JSON.stringify([lastSeq, key, versionIn(each.text), texts]))
  }
  if (spec.mergeKey === keyFor(spec)) return undefined
  const { change } = await steps.learn(spec)
  if (change.lineage === undefined) return undefined
  return { ...change, mergeKey: keyFor(withChange(spec, change)) }
}

/**
 * How the linked file stands to the description. It is the `same` also when it has the editor's text, as after
 * `wharf export` or a crash in mid-save. A `newer` file is taken over; one that has `diverged` needs a merge.
 */
export function compareFile(spec: StoredFile, fileText: string): 'same' | 'newer' | 'diverged' {
  if (fileText === spec.fileText || withPlainBreaks(fileText) === spec.text) return 'same'
  // An empty file is more likely half way through being written than meant.
  return isSaved(spec) && fileText.trim() !== '' ? 'newer' : 'diverged'
}

/** The fields to store for a change. The first edit keeps the generated text, as the base of later merges. */
export function fieldsFor(spec: StoredSpec, change: SpecChange): SpecChange {
  const isNewText = change.text !== undefined && change.text !== spec.text
  const base = isNewText && spec.generated === null ? { generated: spec.text } : {}
  return { revision: spec.revision + Number(rewrittenFiles(spec, change).length > 0), ...base, ...change }
}

/** Where a description's relative references start, and what messages call it. */
export function locationOfSpec(sessionName: string, fileLocation?: string | null): string {
  return fileLocation ?? sessionName.replace(/[\\/:]/g, '-')
}
