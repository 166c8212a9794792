import { entryOf } from '../../../inference/collections'
import { asNode, asText, ensureNode, setField, type Node } from '../../document/nodes'
import { operationsOf, parametersOf } from '../../document/operations'
import { referenceOf } from '../../document/references'
import { FLOW_NAMES } from '../../document/swagger-grammar'
import { mediaTypesOf, upgradeBody, upgradeResponse } from './bodies'
import { mapFields, type Move, type Upgrade } from './upgrade'
import { upgradeParameter, upgradeSchema } from './values'

export const SHARED_SECTIONS = ['definitions', 'parameters', 'responses', 'securityDefinitions']

const LEGAL_NAME = /^[\w.-]+$/

/** The parts that a Swagger document shares, as components. */
export class Components {
  readonly node: Node = {}
  /** By the name in the Swagger document. */
  readonly schemaNames = new Map<string, string>()
  readonly schemeNames = new Map<string, string>()
  /** For each body and response, how many operations use it with each list of media types. */
  readonly #uses = new Map<Node, Map<string, number>>()
  readonly #mediaTypes = new Map<Node, string[]>()

  constructor(readonly upgrade: Upgrade) {
    this.#countUses()
    for (const section of Object.keys(upgrade.swagger).filter((key) => SHARED_SECTIONS.includes(key))) {
      for (const [name, value] of Object.entries(asNode(upgrade.swagger[section])))
        this.#add(section, name, value)
    }
  }

  /** Whether an operation with these media types can refer to a body or response, or needs its own copy. */
  serves(node: Node, mediaTypes: string[]): boolean {
    const own = this.#mediaTypes.get(node)
    return own !== undefined && (node.schema === undefined || own.join() === mediaTypes.join())
  }

  #countUses(): void {
    const { upgrade } = this
    const count = (node: Node, mediaTypes: string[]): void => {
      const [uses, key] = [entryOf(this.#uses, node, () => new Map()), JSON.stringify(mediaTypes)]
      uses.set(key, (uses.get(key) ?? 0) + 1)
    }
    for (const operation of operationsOf(upgrade.references)) {
      for (const { node } of parametersOf(upgrade.references, operation))
        if (node.in === 'body') count(node, mediaTypesOf(operation.node, 'consumes', upgrade))
      for (const response of Object.values(asNode(operation.node.responses)))
        count(upgrade.references.follow(response).node, mediaTypesOf(operation.node, 'produces', upgrade))
    }
  }

  #commonestMediaTypes(node: Node, key: 'consumes' | 'produces'): string[] {
    const [commonest] = [...(this.#uses.get(node) ?? [])].sort((a, b) => b[1] - a[1])
    return entryOf(this.#mediaTypes, node, () =>
      commonest ? JSON.parse(commonest[0]) : mediaTypesOf({}, key, this.upgrade),
    )
  }

  #add(section: string, name: string, value: unknown): void {
    const { upgrade } = this
    const { node } = upgrade.references.follow(value)
    const put = (home: string, convert: (move: Move) => unknown): string => {
      const siblings = ensureNode(this.node, home)
      const legal = this.#legalName(section, name, siblings)
      upgrade.move([section], ['components', home])
      const move = upgrade.move([section, name], ['components', home, legal])
      setField(
        siblings,
        legal,
        referenceOf(value) !== undefined && home !== 'schemas' ? value : convert(move),
      )
      return legal
    }
    if (section === 'definitions')
      this.schemaNames.set(
        name,
        put('schemas', ({ from }) => upgradeSchema(value, from, upgrade)),
      )
    else if (section === 'securityDefinitions')
      this.schemeNames.set(
        name,
        put('securitySchemes', () => upgradeScheme(node)),
      )
    else if (section === 'responses')
      put('responses', (move) =>
        upgradeResponse(node, this.#commonestMediaTypes(node, 'produces'), move, upgrade),
      )
    else if (node.in === 'body')
      put('requestBodies', (move) =>
        upgradeBody(node, this.#commonestMediaTypes(node, 'consumes'), move, upgrade),
      )
    // A field of a form is no component in OpenAPI 3. Each form gets a copy.
    else if (node.in !== 'formData') put('parameters', (move) => upgradeParameter(node, move, upgrade))
  }

  #legalName(section: string, name: string, taken: Node): string {
    if (LEGAL_NAME.test(name)) return name
    const stem = name.replace(/[^\w.-]+/g, '_').replace(/^_|_$/g, '') || 'Part'
    const originals = asNode(this.upgrade.swagger[section])
    let legal = stem
    for (let count = 2; Object.hasOwn(taken, legal) || Object.hasOwn(originals, legal); count++)
      legal = `${stem}${count}`
    this.upgrade.warn(`OpenAPI 3 allows no component named "${name}", so it became "${legal}".`, [
      section,
      name,
    ])
    return legal
  }
}

function upgradeScheme(scheme: Node): Node {
  if (scheme.type === 'basic')
    return mapFields(scheme, (key) => (key === 'type' ? { type: 'http', scheme: 'basic' } : undefined))
  if (scheme.type !== 'oauth2') return scheme
  const { flow, authorizationUrl, tokenUrl, scopes = {}, ...rest } = scheme
  const fields = mapFields({ authorizationUrl, tokenUrl, scopes }, () => undefined)
  return { ...rest, flows: { [FLOW_NAMES.get(asText(flow) ?? '') ?? String(flow)]: fields } }
}
