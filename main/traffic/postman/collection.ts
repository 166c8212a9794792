import { WharfError } from '../../../shared/errors'
import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import { maskText } from '../../../shared/secrets'
import type { CollectionVariable } from '../../../shared/traffic-files'
import { docsOf, metadataOf } from '../docs'
import { fieldsOf, listOf, optionalText, textOf, type Fields } from '../lenient-fields'
import type { ParsedBatch } from '../read/batch'
import { authOf, isKnownAuth } from './auth'
import { descriptionOf } from './items'
import { OperationIds } from './operation-ids'
import type { PostmanOptions } from './options'
import { readRequestItem, requestFields } from './request'
import { isDisabled, scopeOf, Variables, type Scope, type VariableUse } from './variables'

/** Variables from outside the collection. Within each list, earlier scopes win. */
export interface OuterScopes {
  environments: Scope[]
  globals: Scope[]
}

/** What an item inherits from the folders around it. */
interface InheritedSettings {
  path: string[]
  description?: string
  auth: Fields
  scopes: Scope[]
}

/** Turns one collection, v2.0 or v2.1, into exchanges. Its scripts are never run. */
export class CollectionReader {
  readonly variableUse: VariableUse = { unresolved: new Set(), filled: new Map(), growth: 0 }
  /** Requests met, and how many of them were left out for being disabled. */
  requests = 0
  disabled = 0
  /** Types of auth that requests use, and of which nothing can be said. */
  readonly unknownAuth = new Set<string>()
  readonly #tags = new Map<string, string | undefined>()
  readonly #operationIds = new OperationIds()
  readonly #overrides: Scope

  constructor(
    private readonly collection: Fields,
    private readonly file: string,
    private readonly outer: OuterScopes,
    private readonly options: PostmanOptions,
  ) {
    this.#overrides = new Map(Object.entries(options.variables ?? {}))
  }

  /** One batch for each request. */
  read(): Generator<ParsedBatch> {
    return this.#readFolder(this.collection, { path: [], auth: {}, scopes: [] })
  }

  /** Whole only after `read`, which finds the tags. */
  metadata(): ApiMetadata | undefined {
    const { name, description, version } = fieldsOf(this.collection.info)
    const { major, minor = 0, patch = 0 } = fieldsOf(version)
    return metadataOf({
      title: name,
      description: descriptionOf(description),
      apiVersion: major === undefined ? version : [major, minor, patch].map(textOf).join('.'),
      tagDefinitions: [...this.#tags].map(([tag, text]) => ({ name: tag, description: text })),
    })
  }

  /** Those that the requests use. Whole only after `read`. */
  variables(): CollectionVariable[] {
    const { filled, unresolved } = this.variableUse
    const outside = [this.#overrides, ...this.outer.environments, ...this.outer.globals]
    return [...new Set([...filled.keys(), ...unresolved])].map((name) => {
      const scope = filled.get(name)
      if (!scope) return { name }
      return outside.includes(scope) ? { name, value: scope.get(name) } : { name, ownValue: scope.get(name) }
    })
  }

  *#readFolder(folder: Fields, outside: InheritedSettings): Generator<ParsedBatch> {
    const inside = {
      ...outside,
      auth: authOf(folder.auth, outside.auth),
      scopes: [scopeOf(folder.variable), ...outside.scopes],
    }
    for (const item of listOf(folder.item).map(fieldsOf)) {
      const isFolder = Array.isArray(item.item) && !item.request
      if (!this.options.includeDisabled && (isDisabled(item) || isDisabled(fieldsOf(item.request))))
        this.disabled++
      else if (!isFolder) yield this.#readRequest(item, inside)
      else {
        const path = [...inside.path, textOf(item.name).trim()].filter(Boolean)
        yield* this.#readFolder(item, { ...inside, path, description: descriptionOf(item.description) })
      }
    }
  }

  #readRequest(item: Fields, folder: InheritedSettings): ParsedBatch {
    const { environments, globals } = this.outer
    const scopes = [this.#overrides, ...environments, scopeOf(item.variable), ...folder.scopes, ...globals]
    const context = {
      variables: new Variables(scopes, this.variableUse),
      auth: folder.auth,
      options: this.options,
    }
    this.requests++
    const auth = authOf(requestFields(item.request).auth, folder.auth)
    if (!isKnownAuth(auth) && this.options.auth !== false) this.unknownAuth.add(textOf(auth.type))
    try {
      const exchanges = readRequestItem(item, context).map((exchange) =>
        this.#document(exchange, item, folder),
      )
      return { exchanges, skipped: [], warnings: [] }
    } catch (thrown) {
      if (!(thrown instanceof WharfError)) throw thrown
      // A request that was never named goes by its URL, which may hold a key.
      const name = maskText([...folder.path, textOf(item.name)].join(' > '))
      return {
        exchanges: [],
        skipped: [`${this.file}, request ${this.requests} ("${name}"): ${thrown.message}`],
        warnings: [],
      }
    }
  }

  #document(exchange: Exchange, item: Fields, folder: InheritedSettings): Exchange {
    const summary = optionalText(item.name)?.trim()
    const tag = folder.path.join(' > ')
    if (tag) this.#tags.set(tag, folder.description)
    const docs = docsOf({
      ...exchange.docs,
      operationId:
        this.options.operationIds !== false && this.#operationIds.idOf(summary ?? '', exchange.request),
      summary,
      description: descriptionOf(requestFields(item.request).description) ?? descriptionOf(item.description),
      tags: [tag],
      tagDescriptions: tag && folder.description ? { [tag]: folder.description } : {},
    })
    return { ...exchange, docs }
  }
}
