import type { Description } from '../document/description'
import { asList, asNode, isExtension, textsOf, valueAt, type Node } from '../document/nodes'
import type { Operation } from '../document/operations'
import type { Difference } from './rules'

const SCHEMES = ['components', 'securitySchemes']

/** One security requirement: all the credentials and scopes that it needs. */
interface SecurityRequirement {
  needs: string[]
  label: string
}

export function securityDifference(
  old: [Description, Operation],
  now: [Description, Operation],
): Difference | undefined {
  const [oldWays, newWays] = [requirementsOf(...old), requirementsOf(...now)]
  const allWork = (ways: SecurityRequirement[], under: SecurityRequirement[]): boolean =>
    ways.every(({ needs: held }) => under.some(({ needs }) => needs.every((need) => held.includes(need))))
  const [before, after] = [oldWays, newWays].map((ways) => ways.map(({ label }) => label).join(' or '))
  if (!allWork(oldWays, newWays))
    return {
      rule: 'security-tightened',
      message: 'Credentials that were enough no longer are.',
      before,
      after,
    }
  if (!allWork(newWays, oldWays))
    return { rule: 'security-loosened', message: 'More kinds of credentials are accepted.', before, after }
  return undefined
}

/** The addresses at which a client gets its token. They are the same for every operation. */
export function schemeDifferences(old: Description, now: Description): Difference[] {
  const names = Object.keys(asNode(valueAt(old.document, SCHEMES)))
  return names.flatMap((name) => {
    const [before, after] = [old, now].map((description) => addressesOf(schemeNamed(description, name)))
    return [...before!]
      .filter(([key, url]) => (after!.get(key) ?? url) !== url)
      .map(([key, url]): Difference => {
        const message = `The ${key} of the security scheme ${name} changed.`
        return { rule: 'sign-in-address-changed', message, before: url, after: after!.get(key) }
      })
  })
}

function addressesOf(scheme: Node): Map<string, string> {
  const owners = [['', scheme] as const, ...Object.entries(asNode(scheme.flows))]
  return new Map(
    owners.flatMap(([flow, owner]) =>
      Object.entries(asNode(owner))
        .filter(([key]) => key.endsWith('Url') && !isExtension(key))
        .map(([key, url]): [string, string] => [`${flow} ${key}`.trim(), String(url)]),
    ),
  )
}

function requirementsOf(description: Description, operation: Operation): SecurityRequirement[] {
  const requirements = asList(operation.node.security ?? description.document.security)
  return (requirements.length > 0 ? requirements : [{}]).flatMap((requirement) => {
    const schemes = Object.entries(asNode(requirement)).map(([name, scopes]) => ({
      scheme: schemeNamed(description, name),
      name,
      scopes: textsOf(scopes).map((scope) => `scope ${scope}`),
    }))
    const needs = schemes.flatMap(({ scheme, name, scopes }) => [schemeLabel(scheme, name), ...scopes])
    const label = needs.join(' with ') || 'none'
    // A client is written for one OAuth flow, so each flow counts as a requirement of its own.
    const flows = schemes.flatMap(({ scheme }) =>
      Object.keys(asNode(scheme.flows)).filter((key) => !isExtension(key)),
    )
    if (flows.length === 0) return [{ needs, label }]
    return flows.map((flow) => ({ needs: [...needs, `flow ${flow}`], label: `${label} (${flow})` }))
  })
}

function schemeNamed({ document, references }: Description, name: string): Node {
  return references.follow(valueAt(document, [...SCHEMES, name])).node
}

/** Describes a scheme by what a client sends. Its name in the document does not affect clients. */
function schemeLabel(node: Node, name: string): string {
  if (node.type === 'http') return String(node.scheme).toLowerCase()
  if (node.type !== 'apiKey') return String(node.type ?? name)
  return `${node.in} ${node.in === 'header' ? String(node.name).toLowerCase() : node.name}`
}
