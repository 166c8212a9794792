// Says what masking would do, before anything is written.
import { plural } from '../../shared/format'
import { Masker, type MaskingReport } from '../../shared/secrets'
import type { ExampleMode } from '../../shared/secrets/personal/kinds'
import { Tally, type PersonalValues } from '../../shared/secrets/report'
import { parseSpec } from '../openapi/read/parse'
import { generate } from './generate'
import { withMasker } from './masking'
import { batchesOf, type Traffic } from './traffic'

const MAX_LINES_NAMED = 5

/** For an export or a site. */
export function scanTraffic(traffic: Traffic, examples: ExampleMode): Promise<MaskingReport> {
  return withMasker([traffic], { examples, findsSuspects: true }, (masker) => maskAll(traffic, masker))
}

/** For the description of some traffic. Its text may have been edited, so suspects are looked for there. */
export function scanSpec(traffic: Traffic, text: string, examples: ExampleMode): Promise<MaskingReport> {
  return withMasker([traffic], { examples: 'real' }, async (masker) => {
    const { masked, warnings } = await maskAll(traffic, masker)
    const personal = new Tally<PersonalValues>()
    await generate(traffic, {
      examples,
      onPersonalData: (kind, { name }) => personal.add({ kind, place: 'text', name, count: 1 }),
    })
    const inText = new Masker({ known: masker.known, findsSuspects: true })
    const leaks = secretsInText(text, inText)
    forEachExample(parseSpec(text).document, '', (value, name) => inText.maskValue(value, name))
    return {
      masked,
      personal: examples === 'real' ? undefined : personal.rows(),
      suspects: inText.report().suspects,
      warnings: [...leaks, ...warnings],
    }
  })
}

async function maskAll(traffic: Traffic, masker: Masker): Promise<MaskingReport> {
  for await (const batch of batchesOf(traffic)) for (const exchange of batch) masker.mask(exchange)
  return masker.report()
}

function secretsInText(text: string, masker: Masker): string[] {
  if (!masker.mayHoldKnown(text)) return []
  const lines = text.split('\n').flatMap((line, index) => (masker.maskKnown(line) === line ? [] : index + 1))
  if (lines.length === 0) return []
  const more = lines.length > MAX_LINES_NAMED ? ` and ${plural(lines.length - MAX_LINES_NAMED, 'other')}` : ''
  const where = `${lines.length > 1 ? 'lines' : 'line'} ${lines.slice(0, MAX_LINES_NAMED).join(', ')}${more}`
  return [
    `The text holds a secret from the traffic, on ${where}. Wharf does not change what you wrote: take it out before you share the spec.`,
  ]
}

/** `name` is that of the nearest property, header or parameter. */
function forEachExample(
  node: unknown,
  name: string,
  visit: (value: unknown, name: string) => void,
  seen: Set<unknown> = new Set(),
): void {
  // YAML's aliases may lead to one node many times.
  if (typeof node !== 'object' || node === null || seen.size === seen.add(node).size) return
  const fields = node as Record<string, unknown>
  const own = typeof fields.name === 'string' && 'in' in fields ? fields.name : name
  for (const [key, inner] of Object.entries(fields)) {
    if (key === 'example' || key === 'examples') visit(inner, own)
    else if (key !== 'properties' && key !== 'headers') forEachExample(inner, own, visit, seen)
    else for (const [field, schema] of Object.entries(inner ?? {})) forEachExample(schema, field, visit, seen)
  }
}
