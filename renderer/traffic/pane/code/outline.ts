// A body as numbered lines that nest. Folding, paths and copying all work from this.
import { DEEPEST_INDENT } from '../../../../shared/json-text'

export type Language = 'json' | 'xml' | 'graphql' | 'html' | 'text'

/** Whether a line opens a block (1), closes one (-1) or does neither. */
export type Nesting = 1 | 0 | -1

type NestingOf = (line: number, start: number, end: number) => Nesting

/** It holds one string and a few numbers for each line, so that a million lines cost little. */
export class Outline {
  readonly count: number
  /** Where each line starts in `text`, and one more entry for the end. */
  readonly starts: Int32Array
  readonly depths: Int32Array
  /** The line that opens the block around each line, or -1. A closing line has the one that it closes. */
  readonly parents: Int32Array
  /** For a line that opens a block: the block's last line. Otherwise 0. */
  readonly lasts: Int32Array
  readonly #closers: Uint8Array
  readonly #children = new Map<number, number[]>()

  /** `text` has no indentation, which the viewer adds from `depths`. */
  constructor(
    readonly language: Language,
    readonly text: string,
    nestingOf: NestingOf = () => 0,
  ) {
    this.count = 1
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.count++
    this.starts = new Int32Array(this.count + 1)
    this.depths = new Int32Array(this.count)
    this.parents = new Int32Array(this.count)
    this.lasts = new Int32Array(this.count)
    this.#closers = new Uint8Array(this.count)
    const open: number[] = []
    for (let line = 0, start = 0; line < this.count; line++) {
      const end = line === this.count - 1 ? text.length : text.indexOf('\n', start)
      const nesting = nestingOf(line, start, end)
      this.parents[line] = open.length > 0 ? open[open.length - 1]! : -1
      if (nesting < 0 && open.length > 0) {
        this.lasts[open.pop()!] = line
        this.#closers[line] = 1
      }
      this.depths[line] = open.length
      if (nesting > 0) open.push(line)
      this.starts[line + 1] = start = end + 1
    }
    // A body that was cut off leaves blocks open.
    for (const line of open) if (line < this.count - 1) this.lasts[line] = this.count - 1
  }

  /** Otherwise its lines stand as they were written, with their own indentation. */
  get isLaidOut(): boolean {
    return this.language !== 'text' && this.language !== 'html'
  }

  endOf(line: number): number {
    return this.starts[line + 1]! - 1
  }

  textOf(line: number): string {
    return this.text.slice(this.starts[line], this.endOf(line))
  }

  lineAt(offset: number): number {
    return Math.min(this.count - 1, lastAtOrBefore(this.starts, offset))
  }

  /** A closing line belongs to the value that it closes. */
  ownerOf(line: number): number {
    return this.#closers[line] ? this.parents[line]! : line
  }

  /** The lines directly inside a block. Those of -1 are the outermost. */
  childrenOf(line: number): number[] {
    let children = this.#children.get(line)
    if (children) return children
    this.#children.set(line, (children = []))
    const last = line < 0 ? this.count - 1 : this.lasts[line]!
    for (let child = line + 1; child <= last; child = Math.max(child, this.lasts[child]!) + 1)
      if (!this.#closers[child]) children.push(child)
    return children
  }

  /** From the outermost block inwards, ending with the line itself. */
  ancestryOf(line: number): number[] {
    const lines: number[] = []
    for (let at = this.ownerOf(line); at >= 0; at = this.parents[at]!) lines.push(at)
    return lines.reverse()
  }

  /** The text between two offsets, with the indentation that it is shown with, less `outdent` levels. */
  indented(start: number, end: number, outdent: number = 0): string {
    const lines: string[] = []
    for (let line = this.lineAt(start); line < this.count && this.starts[line]! <= end; line++) {
      const indent = this.starts[line]! < start ? '' : '  '.repeat(indentOf(this.depths[line]! - outdent))
      lines.push(
        indent + this.text.slice(Math.max(start, this.starts[line]!), Math.min(end, this.endOf(line))),
      )
    }
    return lines.join('\n')
  }
}

export function indentOf(depth: number): number {
  return Math.max(0, Math.min(depth, DEEPEST_INDENT))
}

/** The index of the last number that is not above `value`, in a rising list, or -1. */
export function lastAtOrBefore(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [-1, sorted.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (sorted[middle]! <= value) low = middle
    else high = middle - 1
  }
  return low
}

/** For text in which a line that ends in a bracket opens a block, and one that starts with a bracket closes it. */
export function bracketOutline(language: Language, text: string): Outline {
  return new Outline(language, text, (_line, start, end) => {
    const [first, last] = [text[start], text[end - 1]]
    if (first === '}' || first === ']') return -1
    return first !== '#' && (last === '{' || last === '[') ? 1 : 0
  })
}

export function textOutline(text: string, language: 'text' | 'html' = 'text'): Outline {
  return new Outline(language, text.replaceAll('\r\n', '\n'))
}
