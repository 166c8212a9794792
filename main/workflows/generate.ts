import type { Correction } from '../../shared/endpoints'
import { WharfError } from '../../shared/errors'
import { Masker } from '../../shared/secrets'
import type { ApiModel } from '../inference/model'
import { resolve, type ResolveOptions } from '../inference/resolve'
import type { Summary } from '../inference/summary/summary'
import { hostOf, visibilityOf } from '../inference/visibility'
import { emit, type EmitOptions, type GeneratedDocument } from '../openapi/generate'
import { hostMatcher } from '../traffic/selection'
import type { Selection, Traffic } from './traffic'

export type ModelOptions = Selection & ResolveOptions

export interface Generated {
  model: ApiModel
  /** How many different values proved to be secrets. */
  secrets: number
  /** How many examples and enums held personal data, which is now made up. */
  personalValues: number
  /** May be called for several versions. */
  document(options?: Omit<EmitOptions, 'metadata'>): GeneratedDocument
}

/** Describes the API in some traffic. `options.corrections` come after the traffic's own, and `options.proofs` replace its project's. */
export async function generate(traffic: Traffic, options: ModelOptions = {}): Promise<Generated> {
  const corrections = [...traffic.corrections, ...(options.corrections ?? [])]
  const summary = await traffic.summarise(corrections)
  let personalValues = 0
  const model = modelOf(summary, {
    proofs: traffic.project.proofs,
    ...options,
    corrections,
    onPersonalData(kind, place) {
      personalValues++
      options.onPersonalData?.(kind, place)
    },
  })
  const masker = new Masker({ known: summary.secrets })
  const metadata = masker.maskProse(traffic.metadata)
  return {
    model,
    secrets: masker.known.followed.size,
    personalValues,
    document: (emitting) => emit(model, { ...emitting, metadata }),
  }
}

/** Like `resolve`, and fails if a selection matches nothing. */
export function modelOf(summary: Summary, { hosts, corrections = [], ...options }: ModelOptions): ApiModel {
  const model = resolve(summary, {
    ...options,
    corrections: hosts ? [...corrections, ...showOnly(hosts, summary, corrections)] : corrections,
  })
  if (options.paths && model.operations.length === 0)
    throw new WharfError('bad-input', `No operation has a path like ${options.paths.join(' or ')}.`)
  return model
}

function showOnly(
  patterns: readonly string[],
  summary: Summary,
  earlier: readonly Correction[],
): Correction[] {
  const isWanted = hostMatcher(patterns)
  // A host that is asked for by name is wanted even if it is on the list of trackers.
  const called = [...summary.sites.values()].filter(({ noise }) => !noise)
  const choices = [...visibilityOf(summary, earlier).hosts, ...called].map(
    ({ origin }) => ({ kind: 'host', origin, isShown: isWanted(hostOf(origin)) }) as const,
  )
  if (!choices.some(({ isShown }) => isShown))
    throw new WharfError('bad-input', `No API call is for ${patterns.join(' or ')}.`)
  return choices
}
