// Reads an OpenAPI 3.1 document for the scorer. Wharf's own router and validator are not used, since a fault
// that they share with inference would then go unseen.
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

const METHODS = new Set(['get', 'put', 'post', 'delete', 'patch', 'head', 'options', 'trace'])
const PARAMETER = /\{([^}]*)\}/g

/** `GET /pets/{id}/` and `GET /pets/{petId}` are one endpoint, `GET /pets/{}`. */
export function endpointOf(label) {
  return label.replace(PARAMETER, '{}').replace(/\/$/, '')
}

export function parameterNamesOf(template) {
  return Array.from(template.matchAll(PARAMETER), (match) => match[1])
}

export class Document {
  /** By endpoint. */
  operations = new Map()
  #byPrecedence
  #compilers
  #compiled = new Map()

  constructor(json) {
    this.json = json
    for (const [path, item] of Object.entries(json.paths ?? {}))
      for (const method of Object.keys(item).filter((key) => METHODS.has(key))) {
        const operation = this.#readOperation(method, path, item)
        this.operations.set(operation.endpoint, operation)
      }
    this.#byPrecedence = [...this.operations.values()].sort((a, b) =>
      a.precedence.localeCompare(b.precedence),
    )
    this.#compilers = { json: this.#compiler(false), text: this.#compiler('array') }
  }

  /** Of the operations that match, the one whose literals come earliest. */
  route({ method, path }) {
    return this.#byPrecedence.find(({ pattern }) => pattern.test(`${method} ${path}`))
  }

  follow(node) {
    if (!node?.$ref) return node
    let target = this.json
    for (const token of node.$ref.split('/').slice(1))
      target = target?.[decodeURIComponent(token).replaceAll('~1', '/').replaceAll('~0', '~')]
    return this.follow(target)
  }

  /** Why the schema refuses a value, if it does. As `text`, the value may spell a number or a boolean. */
  faultOf(schema, value, as = 'json') {
    if (!this.#compiled.has(schema)) this.#compiled.set(schema, {})
    const validate = (this.#compiled.get(schema)[as] ??= this.#compilers[as].compile(
      relocated(schema ?? true),
    ))
    return validate(value) ? undefined : `${validate.errors[0].instancePath} ${validate.errors[0].message}`
  }

  #compiler(coerceTypes) {
    const lenient = { strict: false, validateSchema: false, logger: false }
    const ajv = new Ajv({ ...lenient, coerceTypes, inlineRefs: false, code: { optimize: false } })
    return addFormats(ajv).addSchema({ components: { schemas: this.json.components?.schemas } }, 'document')
  }

  #readOperation(method, path, item) {
    const { servers = item.servers ?? this.json.servers, operationId, requestBody, responses } = item[method]
    const template = basePathOf(servers?.[0]) + path
    const endpoint = endpointOf(`${method.toUpperCase()} ${template}`)
    const parameters = [item, item[method]]
      .flatMap((owner) => owner.parameters ?? [])
      .map((p) => this.follow(p))
    const spanning = new Set(parameters.filter((p) => p['x-multi-segment']).map(({ name }) => name))
    const holes = parameterNamesOf(template).map((name) => (spanning.has(name) ? '.+' : '[^/]+'))
    const source = endpoint.replace(/\{\}|[^\w/ ]/g, (text) => (text === '{}' ? holes.shift() : `\\${text}`))
    const looseness = endpoint.split('/').map((part) => Number(part.includes('{}')) + Number(part === '{}'))
    return {
      endpoint,
      template,
      operationId,
      inputs: parameters.filter((p) => p.in === 'query' || p.in === 'header'),
      content: this.follow(requestBody)?.content ?? {},
      responses: responses ?? {},
      pattern: new RegExp(`^${source}/?$`),
      precedence: looseness.join('') + (spanning.size > 0 ? '3' : ''),
    }
  }
}

function basePathOf({ url = '', variables } = {}) {
  const address = url.replace(PARAMETER, (text, name) => variables?.[name]?.default ?? text)
  return /^(?:[^/]*\/\/[^/]*)?(.*?)\/?$/.exec(address)[1]
}

/** A copy whose references lead into the document from outside it. */
function relocated(schema) {
  return JSON.parse(JSON.stringify(schema), (key, value) =>
    key === '$ref' && typeof value === 'string' ? `document${value}` : value,
  )
}
