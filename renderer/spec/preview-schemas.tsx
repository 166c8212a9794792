import type { ComponentType, ReactNode } from 'react'

type WithContext = (component: ComponentType, context: object) => ComponentType

export interface SchemasSystem {
  getSystem(): {
    getComponent(name: string, isConnected?: boolean): unknown
    specSelectors: { isOAS31(): boolean; isOAS32(): boolean }
    fn: { jsonSchema202012: { getSchemaKeywords(): string[]; getProperties: unknown; isExpandable: unknown } }
  }
}

/** What OpenAPI adds to JSON Schema. Any other keyword is listed as an extension. */
const OPENAPI_KEYWORDS = ['discriminator', 'example', 'externalDocs', 'xml']

/**
 * The list of schemas. For OpenAPI 3.1 and 3.2, Swagger UI builds it once for the whole page, tied to the first
 * description that it drew. This builds it once for each preview.
 */
export function ownSchemaList(Original: ComponentType, system: SchemasSystem): ComponentType {
  let List: ComponentType | undefined
  return function Schemas(props): ReactNode {
    const { specSelectors } = system.getSystem()
    if (!specSelectors.isOAS31() && !specSelectors.isOAS32()) return <Original {...props} />
    List ??= schemaListOf(system)
    return <List />
  }
}

function schemaListOf(system: SchemasSystem): ComponentType {
  const { getComponent, fn } = system.getSystem()
  const { getSchemaKeywords, getProperties, isExpandable } = fn.jsonSchema202012
  const withContext = getComponent('withJSONSchema202012SystemContext') as WithContext
  return withContext(getComponent('OAS31Models', true) as ComponentType, {
    config: {
      default$schema: 'https://spec.openapis.org/oas/3.1/dialect/base',
      defaultExpandedLevels: 0,
      includeReadOnly: true,
      includeWriteOnly: true,
    },
    fn: {
      getProperties,
      isExpandable,
      getSchemaKeywords: () => [...getSchemaKeywords(), ...OPENAPI_KEYWORDS],
    },
  })
}
