import { STATUS_CODES } from 'node:http'
import { METHODS_SINCE_3_2 } from '../document/grammar'
import type { Node } from '../document/nodes'
import { DescribedBuilder } from './part'
import { builtSchema, type SchemaLike } from './schemas'

export type Status = number | `${1 | 2 | 3 | 4 | 5}XX` | 'default'

export interface ParameterOptions {
  description?: string
  required?: boolean
  deprecated?: boolean
  style?: 'form' | 'simple' | 'label' | 'matrix' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject'
  explode?: boolean
  example?: unknown
}

class ContentBuilder<Parent> extends DescribedBuilder<Parent> {
  content(mediaType: string, schema: SchemaLike, example?: unknown): this {
    Object.assign(
      this.part('content', mediaType),
      { schema: builtSchema(schema) },
      example !== undefined && { example },
    )
    return this
  }

  json(schema: SchemaLike, example?: unknown): this {
    return this.content('application/json', schema, example)
  }

  /** A stream, such as `application/jsonl`, by the schema of one item. */
  stream(mediaType: string, itemSchema: SchemaLike): this {
    this.part('content', mediaType).itemSchema = builtSchema(itemSchema)
    return this
  }
}

export class RequestBodyBuilder<Parent> extends ContentBuilder<Parent> {
  required(): this {
    return this.with({ required: true })
  }
}

export class ResponseBuilder<Parent> extends ContentBuilder<Parent> {
  header(
    name: string,
    schema: SchemaLike,
    options: Pick<ParameterOptions, 'description' | 'required'> = {},
  ): this {
    Object.assign(this.part('headers', name), options, { schema: builtSchema(schema) })
    return this
  }
}

/** What paths and operations have in common. */
class ParametersBuilder<Parent> extends DescribedBuilder<Parent> {
  summary(summary: string): this {
    return this.with({ summary })
  }

  pathParameter(name: string, schema: SchemaLike, options: ParameterOptions = {}): this {
    return this.#parameter(name, 'path', schema, { ...options, required: true })
  }

  queryParameter(name: string, schema: SchemaLike, options: ParameterOptions = {}): this {
    return this.#parameter(name, 'query', schema, options)
  }

  headerParameter(name: string, schema: SchemaLike, options: ParameterOptions = {}): this {
    return this.#parameter(name, 'header', schema, options)
  }

  cookieParameter(name: string, schema: SchemaLike, options: ParameterOptions = {}): this {
    return this.#parameter(name, 'cookie', schema, options)
  }

  #parameter(name: string, place: string, schema: SchemaLike, options: ParameterOptions): this {
    return this.append('parameters', { name, in: place, ...options, schema: builtSchema(schema) })
  }
}

export class OperationBuilder<Parent> extends ParametersBuilder<Parent> {
  operationId(operationId: string): this {
    return this.with({ operationId })
  }

  tags(...tags: string[]): this {
    return this.append('tags', ...tags)
  }

  deprecated(): this {
    return this.with({ deprecated: true })
  }

  /** Each call adds an alternative security requirement. */
  security(scheme: string, ...scopes: string[]): this {
    return this.append('security', { [scheme]: scopes })
  }

  noSecurity(): this {
    return this.with({ security: [] })
  }

  requestBody(): RequestBodyBuilder<this> {
    return new RequestBodyBuilder(this.part('requestBody'), this)
  }

  /** Its description is the usual name of the status until another is given. */
  response(status: Status): ResponseBuilder<this> {
    const response: Node = this.part('responses', String(status))
    response.description ??= STATUS_CODES[status] ?? 'Response'
    return new ResponseBuilder(response, this)
  }
}

export class PathBuilder<Parent> extends ParametersBuilder<Parent> {
  get(): OperationBuilder<this> {
    return this.operation('GET')
  }

  post(): OperationBuilder<this> {
    return this.operation('POST')
  }

  put(): OperationBuilder<this> {
    return this.operation('PUT')
  }

  patch(): OperationBuilder<this> {
    return this.operation('PATCH')
  }

  delete(): OperationBuilder<this> {
    return this.operation('DELETE')
  }

  /** For any method, such as `HEAD`, `QUERY` or `PURGE`. */
  operation(method: string): OperationBuilder<this> {
    const field = method.toLowerCase()
    const keys = METHODS_SINCE_3_2.includes(field) ? [field] : ['additionalOperations', method]
    return new OperationBuilder(this.part(...keys), this)
  }
}
