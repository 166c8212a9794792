import { readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import { packagePath } from './paths'

/** Monaco and Swagger UI write style attributes, hence `unsafe-inline` for styles, and only for them. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'self'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ttf': 'font/ttf',
  '.woff2': 'font/woff2',
  '.wasm': 'application/wasm',
}

/** The only names that the build produces. No other path can match, so none leads out of the folder. */
const BUILT_FILE = /^(index\.html|assets\/\w[\w.-]*)$/

export interface RendererFile {
  content: Buffer
  headers: Record<string, string>
}

/** A file of the built interface, as both hosts serve it. */
export async function readRendererFile(name: string): Promise<RendererFile | undefined> {
  if (!BUILT_FILE.test(name)) return undefined
  const content = await readFile(packagePath('dist', 'renderer', name)).catch(() => undefined)
  if (!content) return undefined
  return {
    content,
    headers: {
      'content-type': MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
      'content-security-policy': CONTENT_SECURITY_POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
    },
  }
}
