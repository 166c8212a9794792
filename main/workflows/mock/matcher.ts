import { formatCount } from '../../../shared/format'
import { operationLabel, type Operation } from '../../openapi/document/operations'
import { preferredStatus, type Mock } from '../../openapi/mock/respond'
import { identical, nearest, spreadOf, suitable } from './best-fit'
import type { Groups } from './columns'
import { differencesOf, listDifferences, type Difference } from './differences'
import type { Field } from './fields'
import { isNavigation, type LiveRequest } from './live-request'
import type { Origins } from './origins'
import type { Recording, Turn } from './recording'
import { requestFields, targetOf } from './request-fields'
import type { Step, Story } from './story'

export interface Match extends Step {
  source: 'recording' | 'nearest'
  reason: string
  /** In the query and the body. */
  differences: Difference[]
  /** Set where the exchange was recorded for another path of the operation: all that were, in order. */
  siblings?: Turn[]
}

/** Values that a client makes up for each request. They do not make it another one. */
const MADE_UP =
  /(?:^|[^a-z])(?:(?:request|trace|correlation|session|client)[-_]?id|nonce|idempotency[-_]?key|_?[cx]srf(?:[-_]?token)?)$/i
const MAX_PAGES = 200
const MAX_SIBLINGS = 5000

/** Finds the recorded exchange for a request, and says why it is that one. */
export class Matcher {
  /** The exchanges of each operation, worked out when a description is first needed for it. */
  readonly #byOperation = new WeakMap<Mock, Groups>()

  constructor(
    private readonly recording: Recording,
    private readonly origins: Origins,
    private readonly story: Story,
  ) {}

  /** `method` is `WS` for a WebSocket. With `onlySame`, a request that was never recorded has no match. */
  match(
    live: LiveRequest,
    mock: Mock,
    onlySame: boolean,
    method: string = live.request.method,
  ): Match | undefined {
    const { fields, procedure } = requestFields(live.request, Date.now())
    const { path } = live.request
    const status = preferredStatus(String(live.headers.prefer ?? ''))
    const narrow = (turns: Turn[]): Turn[] =>
      suitable(
        this.recording,
        this.origins,
        status ? turns.filter((turn) => this.recording.traits(turn).status === status) : turns,
        live,
      )
    const methods = method === 'HEAD' ? ['HEAD', 'GET'] : [method]
    const paths = [path, path.endsWith('/') ? path.slice(0, -1) : `${path}/`]
    const targets = paths.flatMap((each) => methods.map((one) => targetOf(one, each, procedure)))
    const here =
      targets.map((target) => this.recording.turnsAt(target)).find((turns) => turns.length > 0) ?? []
    const found = this.#atPath(here, narrow, fields, path, onlySame)
    if (found || onlySame) return found
    return (
      (isNavigation(live) && !status ? this.#page(path, mock) : undefined) ??
      this.#ofOperation(live, mock, method === 'WS', procedure, fields, narrow)
    )
  }

  #atPath(
    all: Turn[],
    narrow: (turns: Turn[]) => Turn[],
    fields: Field[],
    path: string,
    onlySame: boolean,
  ): Match | undefined {
    const same = narrow(identical(this.recording, all, fields))
    const turns = same.length > 0 ? same : nearest(this.recording, narrow(all), fields)
    if (turns.length === 0) return undefined
    const differences = differencesOf(
      this.recording.details(this.story.peek(turns, path).turn).fields,
      fields,
    )
    const isCall = fields.some((field) => field.path === 'method' || field.path === 'jsonrpc')
    const real = differences.filter((each) => !MADE_UP.test(each.path) && !(isCall && each.path === 'id'))
    if (real.length > 0 && onlySame) return undefined
    const step = this.story.next(turns, path)
    const fit =
      real.length > 0 ? `Never recorded. The nearest request differs in ${listDifferences(real)}` : 'Recorded'
    const source = real.length > 0 ? 'nearest' : 'recording'
    return { ...step, source, differences, reason: `${fit}${this.#placeInStory(step, turns)}.` }
  }

  #placeInStory({ turn, after, waitsFor }: Step, turns: Turn[]): string {
    if (turns.length === 1) return ''
    const label = (write: Turn): string =>
      `${this.recording.traits(write).method} ${this.recording.path(write)}`
    const place = `: answer ${formatCount(turns.indexOf(turn) + 1)} of ${formatCount(turns.length)}`
    return `${place}${after === undefined ? '' : `, after ${label(after)}`}${waitsFor === undefined ? '' : `. The next follows ${label(waitsFor)}`}`
  }

  /** A single-page application changes its address without asking the server, which has one page for all of them. */
  #page(path: string, mock: Mock): Match | undefined {
    if (mock.match('GET', path)) return undefined
    const shared = (turn: Turn): number => {
      const segments = this.recording.path(turn).replace(/\/$/, '').split('/')
      const unlike = segments.findIndex((segment, at) => segment !== path.split('/')[at])
      return unlike < 0 ? segments.length : unlike - 0.5
    }
    const pages = this.recording
      .turnsWith(({ isPage, lacksBody }) => isPage && !lacksBody)
      .slice(0, MAX_PAGES)
    const [turn] = pages.map((page) => [page, shared(page)] as const).sort((a, b) => b[1] - a[1])[0] ?? []
    if (turn === undefined) return undefined
    const reason = `Never recorded. The nearest page is ${this.recording.path(turn)}.`
    return { turn, isRepeat: false, source: 'nearest', differences: [], reason }
  }

  #ofOperation(
    live: LiveRequest,
    mock: Mock,
    isSocket: boolean,
    procedure: string,
    fields: Field[],
    narrow: (turns: Turn[]) => Turn[],
  ): Match | undefined {
    const { recording } = this
    const route = mock.match(live.request.method, live.request.path)
    if (!route) return undefined
    const all = spreadOf(this.#turnsOf(route.operation, mock), MAX_SIBLINGS).filter(
      (turn) => (recording.traits(turn).status === 101) === isSocket,
    )
    // That another thing was not found, or moved, says nothing about this one.
    const isWanted = (turn: Turn): boolean =>
      live.headers.prefer !== undefined || recording.traits(turn).status < 300
    const siblings = narrow(
      all.filter((turn) => isWanted(turn) && (!procedure || recording.details(turn).procedure === procedure)),
    )
    const turns = nearest(recording, siblings, fields, (turn) => pathDifferences(recording, turn, live, mock))
    if (turns.length === 0) return undefined
    // The story is about the recorded things, so a request for another one leaves it where it is.
    const { turn } = this.story.peek(turns, recording.path(turns[0]!))
    return {
      turn,
      isRepeat: false,
      source: 'nearest',
      differences: differencesOf(recording.details(turn).fields, fields),
      siblings,
      reason: `Never recorded. Made from the answer to ${recording.path(turn)}, which is also ${operationLabel(route.operation)}.`,
    }
  }

  #turnsOf(operation: Operation, mock: Mock): ArrayLike<Turn> {
    const { recording } = this
    const { operations } = mock.description
    if (!this.#byOperation.has(mock)) {
      const numbers = new Map<Operation | undefined, number>(operations.map((each, index) => [each, index]))
      const numberOf = (turn: Turn): number =>
        numbers.get(mock.match(recording.traits(turn).method, recording.path(turn))?.operation) ?? -1
      this.#byOperation.set(mock, recording.groupBy(numberOf))
    }
    return this.#byOperation.get(mock)!.of(operations.indexOf(operation))
  }
}

/** In the path parameters of two requests to one operation. */
export function pathDifferences(
  recording: Recording,
  turn: Turn,
  { request }: LiveRequest,
  mock: Mock,
): Difference[] {
  const fieldsAt = (path: string): Field[] =>
    Array.from(mock.match(request.method, path)?.pathValues ?? [], ([name, value]) => ({
      path: name,
      name,
      value,
    }))
  return differencesOf(fieldsAt(recording.path(turn)), fieldsAt(request.path))
}
