import { randomUUID } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import { stringifyExact } from '../../../shared/exact-json'
import type { DocsViewer } from '../../../shared/review'
import { markup } from '../../base/html'
import { asNode, asText, type Node } from '../document/nodes'
import { startLocalServer, type ListenOptions, type LocalServer } from './local-server'
import pageScript from './page.js?raw'
import { originsOf, policyFor } from './policy'
import { viewableDocument } from './viewable'
import { loadViewer } from './viewers'

export interface DocsOptions extends ListenOptions {
  /** Swagger UI by default. */
  viewer?: DocsViewer
  /** Open pages follow `update` and `fail`. */
  live?: boolean
}

export interface DocsServer extends LocalServer {
  update(document: object): void
  /** Keeps the last document, and shows this above it until the next update. */
  fail(message: string): void
}

const PAGE_STYLE = `body { margin: 0; background: #fff }
#notice { position: sticky; top: 0; z-index: 99; margin: 0; padding: 12px 20px; background: #fdecea; color: #8a1c12; font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap }`

/** Serves a description as a documentation page that needs nothing from the network. */
export async function serveDocs(document: object, options: DocsOptions = {}): Promise<DocsServer> {
  const { viewer = 'swagger', live = false } = options
  const { script, style } = await loadViewer(viewer)
  const listeners = new Set<ServerResponse>()
  const prepare = (next: object): { original: object; shown: Node; revision: string; error?: string } => ({
    original: next,
    shown: viewableDocument(next, viewer),
    revision: randomUUID(),
  })
  let state = prepare(document)
  const tell = (listener: ServerResponse): boolean =>
    listener.write(`data: ${JSON.stringify({ revision: state.revision, error: state.error })}\n\n`)
  const files = new Map<string, () => [type: string, content: string]>([
    ['/', () => ['text/html', pageOf(state.shown, viewer, live ? state.revision : '')]],
    ['/openapi.json', () => ['application/json', stringifyExact(state.original, 2)]],
    ['/shown.json', () => ['application/json', stringifyExact(state.shown)]],
    ['/viewer.js', () => ['text/javascript', script]],
    ['/page.js', () => ['text/javascript', pageScript]],
    ['/page.css', () => ['text/css', `${style}\n${PAGE_STYLE}`]],
  ])

  const server = await startLocalServer((request, response) => {
    const path = request.url!.replace(/\?.*/s, '')
    if (path === '/changes' && live) {
      listeners.add(
        response
          .writeHead(200, { 'content-type': 'text/event-stream' })
          .on('close', () => listeners.delete(response)),
      )
      return void tell(response)
    }
    const [type, content] = files.get(path)?.() ?? ['text/plain', 'Not found.\n']
    response.writeHead(files.has(path) ? 200 : 404, {
      'content-type': `${type}; charset=utf-8`,
      'cache-control': 'no-store',
      'content-security-policy': policyFor(
        viewer === 'swagger' && path === '/' ? originsOf(state.shown) : [],
      ),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
    })
    response.end(content)
  }, options)

  const change = (next: typeof state): void => {
    state = next
    listeners.forEach(tell)
  }
  return { ...server, update: (next) => change(prepare(next)), fail: (error) => change({ ...state, error }) }
}

function pageOf(document: Node, viewer: DocsViewer, revision: string): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${asText(asNode(document.info).title) ?? 'API'}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="page.css">
<body data-viewer="${viewer}" data-revision="${revision}">
<pre id="notice" role="alert" hidden></pre>
<div id="docs"></div>
<script src="viewer.js"></script>
<script src="page.js"></script>
`.text
}
