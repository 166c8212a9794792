import { STATUS_CODES } from 'node:http'
import type { Body, Pair } from '../../../shared/exchange'
import { formatBytes } from '../../../shared/format'
import { forEachToken, prettyJson } from '../../../shared/json-text'
import { Html, markup } from '../../base/html'

/** Every file of a site has it, so that a later run knows what it may replace. */
export const GENERATOR_MARK = '<meta name="generator" content="Wharf">'

/** `root` leads from the page to the top of the site. */
export function page(title: string, siteTitle: string, root: string, content: Html): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
${new Html(GENERATOR_MARK)}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src data:; base-uri 'none'">
<title>${title === siteTitle ? title : `${title} · ${siteTitle}`}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}assets/site.css">
<script src="${root}assets/endpoints.js"></script>
<script src="${root}assets/site.js"></script>
<body data-root="${root}">
<header class="top">
<a class="site-title" href="${root}index.html">${siteTitle}</a>
<div class="search" role="search">
<input id="search" type="search" placeholder="Search paths and fields ( / )" aria-label="Search paths and fields" autocomplete="off">
<div id="results" class="endpoints" hidden></div>
</div>
<button id="theme" type="button">Dark</button>
</header>
<main>${content}</main>
`.text
}

export function methodBadge(method: string): Html {
  return markup`<span class="method" data-method="${method}">${method}</span>`
}

export function statusBadge(status: number): Html {
  return markup`<span class="status" data-class="${Math.floor(status / 100)}">${status || 'Failed'}</span>`
}

export function statusTitle(status: number): string {
  return status === 0 ? 'No response' : (STATUS_CODES[status] ?? '')
}

export function table(headings: string[], rows: (Html | string)[][]): Html {
  if (rows.length === 0) return markup``
  return markup`<table><thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table>`
}

export function code(text: string): Html {
  return markup`<code>${text}</code>`
}

export function codeBlock(title: string, content: Html | string, note?: string): Html {
  return markup`<figure><figcaption><span>${title}</span><span class="note">${note}</span>
<button type="button" class="copy" aria-label="Copy ${title.toLowerCase()}">Copy</button></figcaption><pre tabindex="0">${content}</pre></figure>`
}

export function headersBlock(title: string, headers: readonly Pair[]): Html | false {
  const lines = headers.map(([name, value]) => markup`<span class="key">${name}</span>: ${value}\n`)
  return headers.length > 0 && codeBlock(title, markup`${lines}`)
}

export function bodyBlock(
  title: string,
  body: Body | undefined,
  contentType: string | undefined,
): Html | false {
  if (!body || body.text === '') return false
  if (body.text === undefined)
    return markup`<p class="note">${title}: ${body.encoding ? `${formatBytes(body.size ?? 0)} of binary data` : 'not recorded'}.</p>`
  const json = prettyJson(body.text)
  const note = [contentType, body.truncated && 'only the start'].filter(Boolean).join(', ')
  return codeBlock(title, json === undefined ? body.text : highlighted(json), note)
}

function highlighted(json: string): Html {
  const parts: (Html | string)[] = []
  let copied = 0
  forEachToken(json, (start, end) => {
    const first = json[start]!
    if ('{}[],:'.includes(first)) return
    const kind =
      first === '"' ? (json[end] === ':' ? 'key' : 'string') : /[\d-]/.test(first) ? 'number' : 'word'
    parts.push(json.slice(copied, start), markup`<span class="${kind}">${json.slice(start, end)}</span>`)
    copied = end
  })
  return markup`${parts}${json.slice(copied)}`
}
