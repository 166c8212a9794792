import { isObject } from '../../../shared/exact-json'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import { warnOfIgnored, type Validation } from './context'

/** For each type of scheme or flow, the fields that it needs. */
const SCHEME_FIELDS: Record<string, string[]> = {
  apiKey: ['name', 'in'],
  http: ['scheme'],
  oauth2: ['flows'],
  openIdConnect: ['openIdConnectUrl'],
}
export const FLOW_FIELDS: Record<string, string[]> = {
  implicit: ['authorizationUrl'],
  password: ['tokenUrl'],
  clientCredentials: ['tokenUrl'],
  authorizationCode: ['authorizationUrl', 'tokenUrl'],
  deviceAuthorization: ['deviceAuthorizationUrl', 'tokenUrl'],
}

const FLOW_ADDRESSES = new Set(Object.values(FLOW_FIELDS).flat())

/** Checks the `security` of an operation or of the document. */
export function checkSecurity({ security }: Node, validation: Validation): void {
  const schemes = validation.version === '2.0' ? ['securityDefinitions'] : ['components', 'securitySchemes']
  asList(security).forEach((requirement, index) => {
    for (const name of Object.keys(asNode(requirement))) {
      const isAddress = validation.version === '3.2' && /[#/]/.test(name)
      if (!isAddress && valueAt(validation.document, [...schemes, name]) === undefined)
        validation.error(`There is no security scheme named "${name}".`, 'security', index, name)
    }
  })
}

export function checkSecurityScheme(scheme: Node, validation: Validation): void {
  if (scheme.type === 'mutualTLS' && validation.version === '3.0')
    validation.error('"mutualTLS" needs OpenAPI 3.1 or later.', 'type')
  if (!/^bearer$/i.test(String(scheme.scheme)))
    warnOfIgnored(scheme, validation, ['bearerFormat'], 'without "scheme: bearer"')
  for (const [type, names] of Object.entries(SCHEME_FIELDS))
    for (const name of names) {
      if (scheme.type === type && scheme[name] === undefined)
        validation.error(`A scheme of type "${type}" needs "${name}".`)
      if (scheme.type !== type && scheme[name] !== undefined)
        validation.error(`"${name}" belongs only in a scheme of type "${type}".`, name)
    }
}

export function checkFlows(flows: Node, validation: Validation): void {
  for (const [type, names] of Object.entries(FLOW_FIELDS)) {
    const flow = flows[type]
    if (!isObject(flow)) continue
    for (const name of FLOW_ADDRESSES) {
      if (names.includes(name) && flow[name] === undefined)
        validation.error(`This flow needs "${name}".`, type)
      if (!names.includes(name) && flow[name] !== undefined)
        validation.warn(`"${name}" means nothing in this flow.`, type, name)
    }
  }
}
