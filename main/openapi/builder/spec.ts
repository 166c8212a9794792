import { WharfError } from '../../../shared/errors'
import type { Problem } from '../../../shared/spec-problems'
import { convertDocument } from '../convert/convert'
import type { Node } from '../document/nodes'
import { OPENAPI_VERSIONS, type OpenApiVersion } from '../generate/versions'
import { validateDocument } from '../validate/validate'
import { ComponentsBuilder } from './components'
import { PathBuilder } from './operations'
import { PartBuilder } from './part'

/** Starts a description. Whatever its version, it is written in the same way, and converted when built. */
export function newSpec(version: OpenApiVersion = '3.1'): SpecBuilder {
  return new SpecBuilder(version)
}

export class SpecBuilder extends PartBuilder<void> {
  constructor(private readonly target: OpenApiVersion) {
    super({ openapi: OPENAPI_VERSIONS['3.2'], info: {} }, undefined)
  }

  title(title: string): this {
    return this.#info({ title })
  }

  /** Of the API, not of OpenAPI. */
  version(version: string): this {
    return this.#info({ version })
  }

  description(description: string): this {
    return this.#info({ description })
  }

  contact(contact: { name?: string; url?: string; email?: string }): this {
    return this.#info({ contact })
  }

  license(license: { name: string; url?: string; identifier?: string }): this {
    return this.#info({ license })
  }

  server(url: string, description?: string): this {
    return this.append('servers', { url, ...(description !== undefined && { description }) })
  }

  tag(
    name: string,
    options: { description?: string; summary?: string; parent?: string; kind?: string } = {},
  ): this {
    return this.append('tags', { name, ...options })
  }

  /** The default for operations without their own. Each call adds an alternative security requirement. */
  security(scheme: string, ...scopes: string[]): this {
    return this.append('security', { [scheme]: scopes })
  }

  components(): ComponentsBuilder<this> {
    return new ComponentsBuilder(this.part('components'), this)
  }

  path(template: `/${string}`): PathBuilder<this> {
    return new PathBuilder(this.part('paths', template), this)
  }

  webhook(name: string): PathBuilder<this> {
    return new PathBuilder(this.part('webhooks', name), this)
  }

  /** Throws if the result is not valid. `onWarning` is told of what the target version cannot express. */
  build(onWarning?: (warning: Problem) => void): Node {
    const { document, warnings } = convertDocument(
      { ...this.node, paths: this.node.paths ?? {} },
      this.target,
    )
    const errors = validateDocument(document, { warnings: false })
    if (errors.length > 0)
      throw new WharfError(
        'bad-input',
        errors.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'),
      )
    for (const warning of warnings) onWarning?.(warning)
    return document
  }

  #info(fields: Node): this {
    Object.assign(this.part('info'), fields)
    return this
  }
}
