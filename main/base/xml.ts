import sax from 'sax'
import { WharfError } from '../../shared/errors'

/** What can be written as XML. An array repeats its element, and `undefined` leaves it out. */
export type XmlValue = string | number | boolean | undefined | XmlValue[] | { [name: string]: XmlValue }

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

const MAX_DEPTH = 32
/** No version of XML has a way to write a NUL. */
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\0': '\ufffd',
}

/** An element of a data document, in which text and child elements do not mix. */
export class XmlElement {
  readonly name: string
  readonly attributes: Record<string, string>
  readonly children: XmlElement[] = []
  text = ''

  constructor(name: string, attributes: Record<string, string> = {}) {
    this.name = name
    this.attributes = attributes
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name)
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name)
  }

  textOf(name: string): string | undefined {
    return this.child(name)?.text
  }
}

/** Gives the root element. Text keeps its white space, and declared entities are never expanded. */
export function parseXml(text: string): XmlElement {
  const document = new XmlElement('')
  const open = [document]
  const parser = sax.parser(true)
  parser.onerror = (error) => malformed(error.message.split('\n')[0]!)
  parser.ontext = parser.oncdata = (characters) => (open.at(-1)!.text += characters)
  parser.onclosetag = () => open.pop()
  parser.onopentag = ({ name, attributes }) => {
    const element = new XmlElement(name.slice(name.indexOf(':') + 1), attributes as Record<string, string>)
    open.at(-1)!.children.push(element)
    if (open.push(element) > MAX_DEPTH) malformed('it nests too deeply')
  }
  parser.write(text).close()
  return document.children[0] ?? malformed('it is empty')
}

/** A document, without its declaration. */
export function xmlRoot(root: string, content: XmlValue, namespace?: string): string {
  return `<${root}${namespace ? ` xmlns="${namespace}"` : ''}>${contentOf(content)}</${root}>`
}

function elements(name: string, value: XmlValue): string {
  if (value === undefined) return ''
  if (Array.isArray(value)) return value.map((item) => elements(name, item)).join('')
  return `<${name}>${contentOf(value)}</${name}>`
}

function contentOf(value: XmlValue): string {
  if (typeof value === 'object') {
    return Object.entries(value)
      .map(([name, inner]) => elements(name, inner))
      .join('')
  }
  return escapeXml(String(value ?? ''))
}

/** For text or a quoted attribute. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\p{Cc}]/gu, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`)
}

function malformed(cause: string): never {
  throw new WharfError('bad-input', `the XML is not well formed (${cause})`)
}
