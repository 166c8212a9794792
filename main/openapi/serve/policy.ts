// The content security policy of the documentation page.
import { urlsOfServer } from '../document/description'
import { asText, textsOf, type Node } from '../document/nodes'
import { walkDocument } from '../document/walk'

/** "Try it out" may reach the API's own servers. Nothing else may leave the page, not even for an image. */
export function policyFor(origins: string[]): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    'worker-src blob:',
    ["connect-src 'self'", ...origins].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ')
}

/** The origins of the API's servers and token endpoints, as a policy names them. */
export function originsOf(document: Node): string[] {
  const urls: string[] = []
  walkDocument(document, (node, kind) => {
    if (kind === 'oauthFlow') urls.push(...textsOf([node.tokenUrl]))
    if (kind !== 'server') return
    // Variables in the path would only multiply the choices.
    const origin = (asText(node.url) ?? '').replace(/^([^/]*\/\/[^/]*).*/s, '$1')
    // The reader may type any value for a variable that starts the host, such as a tenant.
    const anyTenant = origin.replace(/^(https?:\/\/)\{[^{}]*\}\./, '$1*.')
    for (const url of [origin, anyTenant]) urls.push(...urlsOfServer({ ...node, url }))
  })
  const origins = urls.flatMap((url) => /^https?:\/\/(?:\*\.)?[\w.-]+(?::\d+)?(?=$|\/)/i.exec(url)?.[0] ?? [])
  return [...new Set(origins)]
}
