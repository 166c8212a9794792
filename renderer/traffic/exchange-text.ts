import { urlOf, type Body, type Exchange, type Pair } from '../../shared/exchange'
import { bytesOf, hexLine } from './pane/readers'
import { viewsOf } from './pane/views'

const HEX_BYTES_PER_LINE = 16

/** An exchange laid out for comparing: one fact on each line, and headers in one order and case. */
export function exchangeText({ request, response, error, frames = [] }: Exchange): string {
  const blocks = [
    [
      `${request.method} ${urlOf({ ...request, query: [] })}`,
      ...request.query.map(([name, value]) => `  ${name}=${value}`),
      ...headerLines(request.headers),
    ],
    bodyLines(request),
    [
      response.status ? `${response.status} ${response.statusText ?? ''}`.trim() : 'No response',
      ...(error ? [error] : []),
      ...headerLines(response.headers),
    ],
    bodyLines(response),
    frames.map(({ direction, body }) => `${direction}: ${body.text ?? ''}`),
  ]
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')
}

function headerLines(headers: Pair[]): string[] {
  return headers.map(([name, value]) => `${name.toLowerCase()}: ${value}`).sort()
}

function bodyLines({ body, contentType = '' }: { body?: Body; contentType?: string }): string[] {
  if (!body) return []
  if (body.text === undefined) return ['(body not kept)']
  const note = body.truncated ? ['(only the start was kept)'] : []
  if (body.encoding) {
    const bytes = bytesOf(body)
    const lineAt = (_: unknown, index: number): string =>
      hexLine(bytes, index * HEX_BYTES_PER_LINE, HEX_BYTES_PER_LINE).join('  ')
    return [...Array.from({ length: Math.ceil(bytes.length / HEX_BYTES_PER_LINE) }, lineAt), ...note]
  }
  const outline = viewsOf(body, contentType).find((view) => view.outline)?.outline!()
  return [outline?.indented(0, outline.text.length) ?? '', ...note]
}
