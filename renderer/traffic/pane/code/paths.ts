// What a line of a body is called, and what copying it gives, in each language.
import { formatJsonPath, jsonPathOf, jsonValueOf, lineOfJsonPath, parseJsonPath } from './json'
import type { Outline } from './outline'
import { lineOfXpath, xmlValueOf, xpathOf } from './xml'

export function hasPaths({ language }: Outline): boolean {
  return language === 'json' || language === 'xml'
}

export function pathTextOf(outline: Outline, line: number): string {
  return outline.language === 'xml' ? xpathOf(outline, line) : formatJsonPath(jsonPathOf(outline, line))
}

export function lineOfPathText(outline: Outline, text: string): number | undefined {
  if (outline.language === 'xml') return lineOfXpath(outline, text)
  const path = parseJsonPath(text)
  return path && lineOfJsonPath(outline, path)
}

export function valueTextOf(outline: Outline, shownLine: number): string {
  const line = outline.ownerOf(shownLine)
  if (outline.language === 'json') return jsonValueOf(outline, line)
  if (outline.language === 'xml') return xmlValueOf(outline, line)
  return outline.indented(
    outline.starts[line]!,
    outline.endOf(outline.lasts[line] || line),
    outline.depths[line],
  )
}
