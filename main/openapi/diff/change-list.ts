import { WharfError } from '../../../shared/errors'
import { formatCount } from '../../../shared/format'
import type { Change } from '../../../shared/review'
import type { Direction } from '../schemas/check-value'
import { fieldText } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import { levelOf, RULES, type Difference } from './rules'
import { SchemaDiff } from './schema-diff'
import type { Unchanged } from './unchanged'

const MAX_CHANGES = 500_000

/** Where in an API a change is. */
export interface ChangeLocation extends Pick<Change, 'operation' | 'place'> {
  /** `request` for what the API's users send. In a webhook or callback, that is the response. */
  direction: Direction
}

/** Gathers the changes, and gives each its level. */
export class ChangeList {
  readonly #changes: Change[] = []
  /** In the order of the report. Differences in schemas are known only at the end. */
  readonly #waiting: (() => void)[] = []
  readonly #schemaDiffs: Record<Direction, SchemaDiff>

  constructor(
    readonly isObserved: boolean,
    unchanged: Unchanged,
  ) {
    this.#schemaDiffs = {
      request: new SchemaDiff('request', unchanged),
      response: new SchemaDiff('response', unchanged),
    }
  }

  add(spot: ChangeLocation, difference: Difference | undefined, field?: string): void {
    if (difference) this.#waiting.push(() => this.#record(spot, difference, field))
  }

  addSchemas(spot: ChangeLocation, old: Schema, now: Schema): void {
    const differences = this.#schemaDiffs[spot.direction].between(old, now)
    this.#waiting.push(() => {
      for (const difference of differences())
        this.#record(spot, difference, fieldText(difference.field) || undefined)
    })
  }

  finish(): Change[] {
    for (const record of this.#waiting.splice(0)) record()
    return this.#changes
  }

  #record({ direction, ...spot }: ChangeLocation, difference: Difference, field?: string): void {
    const { rule, before, after } = difference
    // Between captures, descriptions and operation ids are generated, so changes to them are ignored.
    if (this.isObserved && (rule === 'description-changed' || rule === 'operation-id-changed')) return
    if (this.#changes.length >= MAX_CHANGES)
      throw new WharfError('limit', `There are more than ${formatCount(MAX_CHANGES)} differences.`)
    const level = levelOf(rule, direction, this.isObserved)
    const isUnseen = this.isObserved && RULES[rule].action === 'removed' && level === 'safe'
    const message = isUnseen
      ? difference.message.replace(/removed\.$/, 'not seen this time.')
      : difference.message
    const action = isUnseen ? 'unseen' : RULES[rule].action
    this.#changes.push({
      level,
      rule: isUnseen ? 'not-seen' : rule,
      action,
      ...spot,
      field,
      message,
      before,
      after,
    })
  }
}
