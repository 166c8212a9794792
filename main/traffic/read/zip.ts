import { createWriteStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, posix } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { createCRC32 } from 'hash-wasm'
import { getFileNameLowLevel, openPromise, type Entry, type ZipFile } from 'yauzl'
import { toWharfError, WharfError } from '../../../shared/errors'
import { compareKeys } from '../../storage/keys'
import { bodyTooLarge } from '../bodies'
import { attachmentsAmong } from '../har/attachments'
import { MAX_BODY_BYTES } from '../limits'
import type { ByteWindow } from './byte-window'
import { isSystemFile, type InputFile } from './input-files'
import { ExpansionGuard } from './unpack'

interface Member {
  name: string
  entry: Entry
}

export interface OpenZip {
  names: string[]
  /** Without system files and attached bodies. */
  files: Iterable<InputFile>
  /** A whole member, or nothing if there is none of that name. */
  read(name: string): Promise<Buffer | undefined>
}

/** Keeps a zip archive open while `work` reads it. Nothing is unpacked to disk. */
export async function* withZip<Item>(
  archive: InputFile,
  bytes: ByteWindow,
  work: (zip: OpenZip) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  // A zip file is read from its end, so one that arrives as a stream is first copied.
  const scratch = archive.localPath ? undefined : await mkdtemp(join(tmpdir(), 'wharf-zip-'))
  const path = archive.localPath ?? join(scratch!, 'archive.zip')
  let zip: ZipFile | undefined
  const open = async (): Promise<OpenZip> => {
    if (scratch) await pipeline(bytes.rest(), createWriteStream(path))
    // Names are only looked up and never written, so the library need not refuse odd ones.
    zip = await openPromise(path, { autoClose: false, decodeStrings: false })
    return contentsOf(zip, await membersIn(zip), archive.name)
  }
  try {
    yield* work(await open().catch((thrown) => Promise.reject(asZipError(thrown, archive.name))))
  } finally {
    zip?.close()
    if (scratch) await rm(scratch, { recursive: true, force: true })
  }
}

/** A name may stand in an archive more than once. */
async function membersIn(zip: ZipFile): Promise<Member[]> {
  const members: Member[] = []
  for await (const entry of zip.eachEntry()) {
    const name = getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false)
    if (!name.endsWith('/')) members.push({ name: posix.normalize(name), entry })
  }
  return members.sort((a, b) => compareKeys(a.name, b.name))
}

function contentsOf(zip: ZipFile, members: Member[], archiveName: string): OpenZip {
  const expansion = new ExpansionGuard(archiveName, zip.fileSize)
  const byName = new Map(members.map(({ name, entry }) => [name, entry]))
  const isAttachment = attachmentsAmong([...byName.keys()])

  async function* read({ name, entry }: Member): AsyncGenerator<Uint8Array> {
    if (entry.isEncrypted())
      throw new WharfError('unsupported', `${archiveName} is protected by a password. Unpack it first.`)
    try {
      // The library checks sizes only, and a changed digit would pass as valid JSON.
      const checksum = await createCRC32()
      for await (const chunk of expansion.limitUnpacked(await zip.openReadStreamPromise(entry))) {
        checksum.update(chunk)
        yield chunk
      }
      if (Number.parseInt(checksum.digest(), 16) !== entry.crc32)
        throw new Error(`${name} fails its checksum`)
    } catch (thrown) {
      throw asZipError(thrown, archiveName)
    }
  }

  async function readWhole(name: string): Promise<Buffer | undefined> {
    const entry = byName.get(name)
    if (entry && entry.uncompressedSize > MAX_BODY_BYTES) throw bodyTooLarge()
    return entry && buffer(read({ name, entry }))
  }

  const fileOf = (member: Member): InputFile => ({
    name: `${archiveName}/${member.name}`,
    isFound: true,
    expansion,
    open: async () => read(member),
    async attachments(attached) {
      const content = await readWhole(posix.join(posix.dirname(member.name), attached))
      if (!content) throw new WharfError('not-found', 'it is not in the archive')
      return content
    },
  })
  const files = members.filter(({ name }) => !isSystemFile(name) && !isAttachment(name)).map(fileOf)
  return { names: [...byName.keys()], files, read: readWhole }
}

function asZipError(thrown: unknown, name: string): WharfError {
  const error = toWharfError(thrown, name)
  if (error.kind !== 'internal') return error
  const { message } = thrown as Error
  const cause = /^end of central directory/i.test(message) ? 'its end is missing' : message
  return new WharfError('corrupt', `${name} is a damaged zip archive (${cause}).`)
}
