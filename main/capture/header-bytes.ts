// Node reads each byte of a header as one Latin-1 character, but in two cases writes other bytes back.
import type { Socket } from 'node:net'
import { rawHeader, withoutHeader } from './raw-exchange'

/** Node decodes a `Content-Disposition` that follows `Content-Length` as UTF-8, so the length goes last. */
export function keepingFileName(headers: string[]): string[] {
  if (!/[\x80-\xff]/.test(rawHeader(headers, 'content-disposition') ?? '')) return headers
  const length = rawHeader(headers, 'content-length')
  if (length === undefined) return headers
  return [...withoutHeader(headers, 'content-length'), 'Content-Length', length]
}

/** Headers that are sent ahead of their body are written in the socket's default encoding. */
export function keepHeaderBytes(socket: Socket): void {
  socket.setDefaultEncoding('latin1')
}
