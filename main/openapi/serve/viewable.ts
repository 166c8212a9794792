import { withoutHtml } from '../../../shared/markdown-text'
import type { DocsViewer } from '../../../shared/review'
import { convertDocument } from '../convert/convert'
import { METHODS } from '../document/grammar'
import { asText, ensureNode, replaceField, versionOf, type Node } from '../document/nodes'
import { operationLabel, operationsOf } from '../document/operations'
import { referenceOf, References } from '../document/references'
import { walkDocument } from '../document/walk'

/** A copy that a viewer shows faithfully, and for which it fetches nothing. */
export function viewableDocument(original: object, viewer: DocsViewer): Node {
  const version = versionOf(original)
  const { document } = convertDocument(original, viewer === 'redoc' && version === '3.2' ? '3.1' : version)
  if (!/^3\.\d\.\d/.test(String(document.openapi))) document.openapi = `${version}.0`
  if (viewer === 'redoc') noteHiddenOperations(document)
  walkDocument(document, (node, kind) => {
    const reference = referenceOf(node)
    if (reference !== undefined && /^https?:/i.test(reference))
      replaceField(node, '$ref', { description: `Described at ${reference}, which was not fetched.` })
    if (kind === 'example' && 'externalValue' in node)
      replaceField(node, 'externalValue', { value: node.externalValue })
    if (typeof node.description === 'string') node.description = withoutHtml(node.description)
  })
  return document
}

function noteHiddenOperations(document: Node): void {
  const hidden = operationsOf(new References(document)).filter(
    ({ method }) => !METHODS.includes(method.toLowerCase()),
  )
  if (hidden.length === 0) return
  const info = ensureNode(document, 'info')
  info.description = `**Redoc cannot show** ${hidden.map(operationLabel).join(', ')}.\n\n${asText(info.description) ?? ''}`
}
