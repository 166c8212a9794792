// Playwright can keep bodies in files of their own, beside the HAR file or in one zip archive with it.
import { isErrorOfKind, toWharfError, WharfError } from '../../../shared/errors'
import { isJson } from '../../../shared/json-text'
import { collect } from '../../storage/content'
import type { Storage } from '../../storage/storage'
import { bodyTooLarge } from '../bodies'
import { MAX_BODY_BYTES } from '../limits'
import { fieldsOf, optionalText, type Fields } from '../lenient-fields'

/** Reads an attached file by its path from the HAR file's folder. */
export type Attachments = (name: string) => Promise<Buffer>

/** Attached files are named by a hash. */
function isAttachmentName(path: string): boolean {
  return /(?:^|[/\\:])(?:[\da-f]{40}\.(?!har$|ndjson$|gz$|zst$|zip$)\w+|[\da-f]{40}|[\da-f]{32}\.jsonl)$/.test(
    path,
  )
}

/**
 * Gives a test for the files among `paths` that are attached bodies. They are read through their HAR file,
 * whatever they look like by themselves. Away from any HAR file, a log may well be named by a hash.
 */
export function attachmentsAmong(paths: readonly string[]): (path: string) => boolean {
  const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/', path.length - 2) + 1)
  const harFolders = new Set(paths.filter((path) => /\.har(?:\.gz|\.zst)?$/i.test(path)).map(parentOf))
  return (path) =>
    isAttachmentName(path) && (harFolders.has(parentOf(path)) || harFolders.has(parentOf(parentOf(path))))
}

/** Whether any entry in these bytes could name an attached body. */
export function mayHaveAttachments(bytes: Uint8Array): boolean {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  return text.includes('"_file"') || text.includes('"_sha1"')
}

/** An untrusted HAR file must not read the user's other files, so in subfolders only hash-like names are allowed. */
function isAllowed(name: string): boolean {
  return !/[\\:\0]|^\/|(?:^|\/)\./.test(name) && (!name.includes('/') || isAttachmentName(name))
}

function contentsOf(entry: Fields): Fields[] {
  return [fieldsOf(fieldsOf(entry.request).postData), fieldsOf(fieldsOf(entry.response).content)]
}

function attachedName(content: Fields): string | undefined {
  return content.text ? undefined : (optionalText(content._file) ?? optionalText(content._sha1))
}

export function hasAttachments(entry: Fields): boolean {
  return contentsOf(entry).some(attachedName)
}

/** Puts attached bodies into the entry. One that cannot be had stays unknown, and the reason is returned. */
export async function attachBodies(entry: Fields, attachments: Attachments): Promise<string[]> {
  const faults: string[] = []
  for (const content of contentsOf(entry)) {
    const name = attachedName(content)
    if (!name) continue
    try {
      if (!isAllowed(name)) throw new WharfError('denied', 'only files beside the HAR file are read')
      const bytes = await attachments(name)
      if (entry._resourceType === 'websocket') entry._webSocketMessages = messagesOf(bytes)
      else Object.assign(content, { text: bytes.toString('base64'), encoding: 'base64' })
    } catch (thrown) {
      if (isErrorOfKind(thrown, 'cancelled')) throw thrown
      const cause = isErrorOfKind(thrown, 'not-found')
        ? 'it is not beside the HAR file'
        : toWharfError(thrown).message
      faults.push(`the attached body ${JSON.stringify(name)} was not read: ${cause}`)
      content._omitted = entry._resourceType !== 'websocket'
    }
  }
  return faults
}

function messagesOf(lines: Buffer): unknown[] {
  return lines
    .toString()
    .split('\n')
    .filter((line) => isJson(line))
    .map((line) => JSON.parse(line))
}

/** Storage follows no link below its root. */
export async function readAttachment(folder: Storage | undefined, name: string): Promise<Buffer> {
  if (!folder) throw new WharfError('not-found', 'there is no folder')
  const { entry, stream } = await folder.open(name)
  if (entry.size <= MAX_BODY_BYTES) return collect(stream)
  stream.destroy()
  throw bodyTooLarge()
}
