// What all parts of one probe share.
import type { Exchange } from '../../../shared/exchange'
import type { Leftover } from '../../../shared/probe'
import type { Operation } from '../../inference/model'
import type { Resource } from './bound'
import type { Catalogue } from './catalogue'
import { FreshValues } from './fresh-values'
import { prepareHeaders, type HeaderRules } from './headers'
import type { Sample } from './recording'
import { editable, finished, parseJson, type EditableRequest } from './request'
import { itemsIn } from './ownership'
import { patternOf } from './route'
import type { Sender, Step } from './sender'
import { isAccepted } from './verdict'

/** A request cannot be made, or must not be sent. The message says why. */
export class Skip extends Error {}

export class Workbench {
  readonly fresh = new FreshValues()
  /** Those made since the last clean-up, oldest first. */
  readonly resources: Resource[] = []
  created = 0
  /** What collections held before the probe added to them, by path. */
  readonly listings = new Map<string, Record<string, unknown>[] | undefined>()
  readonly leftovers: Leftover[] = []
  /** Creates that proved not to make anything new, with the reason. They are not sent again. */
  readonly distrusted = new Map<Operation, string>()

  constructor(
    readonly catalogue: Catalogue,
    readonly sender: Sender,
    readonly allowWrites: boolean,
    private readonly headerRules: HeaderRules,
  ) {}

  requestOf({ request }: Sample): EditableRequest {
    const prepared = editable(request)
    prepareHeaders(prepared, this.headerRules)
    return prepared
  }

  /** The exchange has the request as it is given here, without the target's own path. */
  async send(editableRequest: EditableRequest, step: Step): Promise<Exchange> {
    const request = finished(editableRequest)
    // A URL parser would resolve these, and the request would reach something else than its path says.
    if (
      !request.path.startsWith('/') ||
      /(?:^|\/|%2f)(?:\.|%2e){1,2}(?:\/|%2f|$)|[\\\t\r\n]/i.test(request.path)
    )
      throw new Skip('Its path has a segment such as “..”.')
    return { ...(await this.sender.send(request, step)), request }
  }

  /** A GET with the credentials of `like`. It is modelled on a recorded one, if `operation` has any. */
  read(
    path: string,
    like: Sample,
    operation: Operation | undefined,
    step: Pick<Step, 'purpose' | 'isCleanUp'>,
  ): Promise<Exchange> {
    const [sample] = this.catalogue.samplesOf(operation)
    const request = sample ? this.requestOf(sample) : this.bodiless(like)
    return this.send(
      { ...request, method: 'GET', path },
      { ...step, operation: operation ?? like.operation, sample, isFresh: true },
    )
  }

  /** What the collection of a create holds, if the recording shows how to list it. */
  async list(
    path: string,
    create: Sample,
    step: Pick<Step, 'purpose' | 'isCleanUp'>,
  ): Promise<Record<string, unknown>[] | undefined> {
    const operation = this.catalogue.operation(`GET ${patternOf(create.operation)}`)
    if (!operation || create.operation.method !== 'POST' || patternOf(operation).endsWith('}'))
      return undefined
    const { response } = await this.read(path, create, operation, step)
    return isAccepted(response) ? itemsIn(parseJson(response.body?.text)) : undefined
  }

  bodiless(sample: Sample): EditableRequest {
    const { method, path, query, headers } = this.requestOf(sample)
    return {
      method,
      path,
      query,
      headers: headers.filter(({ name }) => !/^(?:content-|if-|idempotency)/i.test(name)),
    }
  }
}
