// How a stored description follows traffic and its file. The window stores the result; the command line only reads.
import type { SpecFormat, SpecVersion } from '../../../shared/calls/spec'
import type { Side } from '../../../shared/merge/structured'
import { formatOf } from '../../../shared/merge/structured-tree'
import { hashOf } from '../store/spec-versions'
import { isEdited, isSaved, partTexts, versionIn, withPlainBreaks, type StoredSpec } from '../store/specs'
import type { Learnt } from './learning'
import { rewrittenFiles, withChange, type SpecChange, type StoredFile } from './stored-files'
import type { TrafficState } from './traffic-state'
import { isHandWritten } from './written-lineage'

type Choices = Record<string, Side>

/** The slow steps, which the engine runs on threads. */
export interface CatchUpSteps {
  generate(format: SpecFormat, version: SpecVersion): Promise<string>
  mergeGenerated(spec: StoredSpec, generated: string, choices?: Choices, otherwise?: Side): Promise<Learnt>
  trafficState(): Promise<TrafficState>
  learn(spec: StoredSpec, choices?: Choices, otherwise?: Side): Promise<Learnt>
}

export interface TrafficMerger {
  /** Changes with all that the result depends on. While clashes are open that includes the text, as typing may settle one. */
  keyFor(spec: StoredSpec): string
  /** `otherwise` is for clashes without a choice. */
  run(choices?: Choices, otherwise?: Side): Promise<Learnt>
}

/**
 * A description that was generated and then edited is merged with what traffic gives now, so that it follows
 * corrections too. A hand-written one, with its other files, is compared with the traffic.
 */
export async function trafficMerger(spec: StoredSpec, steps: CatchUpSteps): Promise<TrafficMerger> {
  if (!isHandWritten(spec)) {
    const generated = await steps.generate('json', versionIn(spec.text))
    const key = hashOf(generated)
    return {
      keyFor: ({ text, clashCount }) => key + (clashCount > 0 ? hashOf(text) : ''),
      run: (...args) => steps.mergeGenerated(spec, generated, ...args),
    }
  }
  const { lastSeq, key } = await steps.trafficState()
  return {
    keyFor(each) {
      const texts = each.clashCount > 0 ? [each.text, partTexts(each)] : Object.keys(each.parts).sort()
      return hashOf(JSON.stringify([lastSeq, key, versionIn(each.text), texts]))
    },
    run: (...args) => steps.learn(spec, ...args),
  }
}

/** What the session's traffic changes in its description, if anything. */
export async function changeForTraffic(
  spec: StoredSpec,
  steps: CatchUpSteps,
): Promise<(SpecChange & { text: string }) | undefined> {
  if (!isEdited(spec)) {
    const generated = await steps.generate(formatOf(spec.text), versionIn(spec.text))
    return generated === spec.text ? undefined : { text: generated, generated: null }
  }
  const merger = await trafficMerger(spec, steps)
  if (spec.mergeKey === merger.keyFor(spec)) return undefined
  const { change } = await merger.run()
  if (change.lineage === undefined) return undefined
  return { ...change, mergeKey: merger.keyFor(withChange(spec, change)) }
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
