import type { ChangeLevel, SpecDiff } from '../../../shared/review'
import { entryOf } from '../../inference/collections'
import { Description } from '../document/description'
import { asText, type Node } from '../document/nodes'
import { operationLabel, operationsIn, templateKey, type Operation } from '../document/operations'
import { ChangeList, type ChangeLocation } from './change-list'
import { ignoredChanges, type DiffIgnores } from './ignored-changes'
import { OperationDiff } from './operation-diff'
import { wordingDifferences, type Difference } from './rules'
import { schemeDifferences } from './security'
import { pathOf, serverDifferences } from './servers'
import { Unchanged } from './unchanged'

export interface DiffOptions {
  /** The later document was inferred from traffic, so what it lacks was not seen, rather than removed. */
  observed?: boolean
  /** What is left out of the list, and only counted. */
  ignore?: DiffIgnores
}

type Pair = [old: Operation | undefined, now: Operation | undefined]

const WHOLE_API: ChangeLocation = { direction: 'request' }

/** What changed from one description to another, of any versions, and whether it breaks clients. */
export function diffDocuments(
  before: object,
  after: object,
  { observed = false, ignore = {} }: DiffOptions = {},
): SpecDiff {
  const [old, now] = [new Description(before as Node), new Description(after as Node)]
  const isIgnored = ignoredChanges([old, now], ignore)
  const list = new ChangeList(observed, new Unchanged(old.schemas, now.schemas))
  new DocumentDiff(old, now, list).run()
  const all = list.finish()
  const changes = all.filter((change) => !isIgnored(change))
  const count = (level: ChangeLevel): number => changes.filter((change) => change.level === level).length
  return {
    changes,
    counts: { breaking: count('breaking'), warning: count('warning'), safe: count('safe') },
    ...(all.length > changes.length && { ignored: all.length - changes.length }),
  }
}

class DocumentDiff {
  constructor(
    readonly old: Description,
    readonly now: Description,
    readonly list: ChangeList,
  ) {}

  run(): void {
    const { old, now } = this
    const infoOf =
      ({ document }: Description) =>
      (key: string): unknown =>
        (document.info as Node | undefined)?.[key]
    for (const difference of wordingDifferences(infoOf(old), infoOf(now)))
      this.list.add(WHOLE_API, difference)
    const fullKey = (description: Description, operation: Operation): string =>
      `${pathOf(description.servers(operation)[0]!, operation)} ${operation.method}`
    const pairs = pairUp(old.operations, now.operations, [
      (operation, side) => fullKey(side === 0 ? old : now, operation),
      keyOf,
    ])
    const kept = pairs.filter((pair): pair is [Operation, Operation] => pair.every(Boolean))
    for (const difference of [...serverDifferences(old, now, kept), ...schemeDifferences(old, now)])
      this.list.add(WHOLE_API, difference)
    this.#compareAll(pairs, '', false)
    const [oldHooks, newHooks] = [old, now].map(({ references, document }) => {
      const key = 'webhooks' in document ? 'webhooks' : 'x-webhooks'
      return operationsIn(references, document[key], [key])
    })
    this.#compareAll(pairUp(oldHooks!, newHooks!, []), 'Webhook ', true)
  }

  #compareAll(pairs: Pair[], prefix: string, isReversed: boolean): void {
    for (const [old, now] of pairs) {
      const operation = prefix + operationLabel((now ?? old)!)
      if (old && now) {
        new OperationDiff([this.old, this.now], this.list, operation, isReversed).run([old, now])
        if (prefix !== '') continue
        const callbacks = pairUp(callbacksOf(this.old, old), callbacksOf(this.now, now), [])
        this.#compareAll(callbacks, `${operation}, callback `, true)
      } else {
        const difference: Difference = old
          ? removalOf(old)
          : { rule: 'operation-added', message: 'The operation was added.' }
        this.list.add({ ...WHOLE_API, operation }, difference)
      }
    }
  }
}

/** A deprecated operation may go once the date in its `x-sunset` has come. */
function removalOf({ node, item }: Operation): Difference {
  const sunset = node.deprecated === true ? asText(node['x-sunset'] ?? item.node['x-sunset']) : undefined
  // `Date.parse` would find a date in a version such as "2.1" too.
  const time = sunset && /\b\d{4}\b/.test(sunset) ? Date.parse(sunset) : NaN
  if (time <= Date.now())
    return { rule: 'operation-sunset', message: `The operation was removed after its sunset on ${sunset}.` }
  return {
    rule: 'operation-removed',
    message: `The operation was removed${time ? ` before its sunset on ${sunset}` : ''}.`,
  }
}

function keyOf({ method, template }: Operation): string {
  return `${templateKey(template)} ${method}`
}

function callbacksOf(description: Description, operation: Operation): Operation[] {
  const callbacks = [...description.children(operation, 'callbacks').values()]
  return callbacks.flatMap(({ node, path }) => operationsIn(description.references, node, path))
}

/** Pairs by the first key, what is left by the second, and so on. Equal spellings always go first. */
function pairUp(
  old: Operation[],
  now: Operation[],
  keys: ((operation: Operation, side: 0 | 1) => string)[],
): Pair[] {
  const partners = new Map<Operation, Operation>()
  const unpaired = new Set(now)
  const exact = (operation: Operation, side: 0 | 1): string =>
    `${keys[0]?.(operation, side)} ${operationLabel(operation)}`
  for (const key of [exact, ...keys]) {
    const waiting = new Map<string, Operation[]>()
    for (const operation of unpaired) entryOf(waiting, key(operation, 1), () => []).push(operation)
    for (const operation of old.filter((each) => !partners.has(each))) {
      const partner = waiting.get(key(operation, 0))?.shift()
      if (partner && unpaired.delete(partner)) partners.set(operation, partner)
    }
  }
  return [
    ...old.map((operation): Pair => [operation, partners.get(operation)]),
    ...Array.from(unpaired, (operation): Pair => [undefined, operation]),
  ]
}
