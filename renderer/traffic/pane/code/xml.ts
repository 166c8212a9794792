// XML as lines, and the paths of its elements. It need not be whole or well formed, and no entity is expanded.
import { Outline, type Nesting } from './outline'

const NODE =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<[?!][^>]*>?|<(?:[^<>"']+|"[^"<]*"|'[^'<]*')*>?|[^<]+/g
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }

const namesOfChildren = new WeakMap<number[], (string | undefined)[]>()

/** Only the space between nodes changes. An element that holds nothing but text stays on one line. */
export function xmlOutline(text: string): Outline {
  const nodes = text.replaceAll('\r\n', '\n').match(NODE) ?? []
  const lines: string[] = []
  const nestings: Nesting[] = []
  for (let at = 0; at < nodes.length; at++) {
    let node = nodes[at]!
    let nesting = nestingOf(node)
    if (nesting > 0) {
      const last = at + (isText(nodes[at + 1] ?? '<') ? 2 : 1)
      if (nodes[last]?.startsWith('</')) [node, nesting, at] = [nodes.slice(at, last + 1).join(''), 0, last]
    }
    // A start tag keeps to one line, however its attributes were written.
    const written = nesting === 0 ? node.trim() : node.replace(/\n\s*/g, ' ')
    if (written === '') continue
    for (const line of written.split('\n')) {
      lines.push(line)
      nestings.push(nesting)
    }
  }
  return new Outline('xml', lines.join('\n'), (line) => nestings[line] ?? 0)
}

function isText(node: string): boolean {
  return !node.startsWith('<') || node.startsWith('<![CDATA[')
}

function nestingOf(node: string): Nesting {
  if (node.startsWith('</')) return -1
  return /^<[^!?]/.test(node) && node.endsWith('>') && !node.endsWith('/>') ? 1 : 0
}

function nameOf(outline: Outline, line: number): string | undefined {
  return /^<([^\s!?/>]+)/.exec(outline.textOf(line))?.[1]
}

function childrenNamed(outline: Outline, parent: number, name: string): number[] {
  const children = outline.childrenOf(parent)
  if (!namesOfChildren.has(children))
    namesOfChildren.set(
      children,
      children.map((child) => nameOf(outline, child)),
    )
  const names = namesOfChildren.get(children)!
  return children.filter((_child, index) => names[index] === name)
}

/** As XPath: `/feed/entry[2]/title`. */
export function xpathOf(outline: Outline, line: number): string {
  const steps = outline.ancestryOf(line).flatMap((each) => {
    const name = nameOf(outline, each)
    if (name === undefined) return []
    const alike = childrenNamed(outline, outline.parents[each]!, name)
    return alike.length > 1 ? `${name}[${alike.indexOf(each) + 1}]` : name
  })
  return `/${steps.join('/')}`
}

export function lineOfXpath(outline: Outline, path: string): number | undefined {
  let line: number | undefined = -1
  for (const step of path.trim().split('/').filter(Boolean)) {
    const [, name = '', position = '1'] = /^(.*?)(?:\[(\d+)\])?$/s.exec(step)!
    line = childrenNamed(outline, line, name)[Number(position) - 1]
    if (line === undefined) return undefined
  }
  return Math.max(0, line)
}

/** The text of an element that holds only text, or else its markup. */
export function xmlValueOf(outline: Outline, line: number): string {
  const end = outline.endOf(outline.lasts[line] || line)
  const markup = outline.indented(outline.starts[line]!, end, outline.depths[line])
  const [, data, text] = /^<[^>]*>(?:<!\[CDATA\[(.*)\]\]>|([^<]*))<\/[^>]*>$/.exec(markup) ?? []
  return data ?? text?.replace(/&(?:(\w+)|#(\d+)|#x([\da-f]+));/gi, unescaped) ?? markup
}

function unescaped(written: string, name?: string, decimal?: string, hex?: string): string {
  if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name]! : written
  const code = decimal ? Number(decimal) : parseInt(hex!, 16)
  return code <= 0x10ffff ? String.fromCodePoint(code) : written
}
