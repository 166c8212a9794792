import { createHash } from 'node:crypto'
import { createCRC32, createCRC64, type IHasher } from 'hash-wasm'

export const CHECKSUM_KINDS = ['crc32', 'crc32c', 'crc64nvme', 'sha1', 'sha256'] as const

export type ChecksumKind = (typeof CHECKSUM_KINDS)[number]

/** One of the `x-amz-checksum-` values, in base64. */
export interface Checksum {
  kind: ChecksumKind
  value: string
}

interface Digester {
  update(bytes: Uint8Array): unknown
  digest(): Buffer
}

export const DIGEST_BYTES = { crc32: 4, crc32c: 4, crc64nvme: 8, sha1: 20, sha256: 32, md5: 16 }

/** Each polynomial is written with its bits reversed. */
const CRCS = {
  crc32: () => createCRC32(0xedb88320),
  crc32c: () => createCRC32(0x82f63b78),
  crc64nvme: () => createCRC64('9a6c9329ac4bc9b5'),
}
const engines: Partial<Record<keyof typeof CRCS, Promise<IHasher>>> = {}

export function checksumHeader(kind: ChecksumKind): string {
  return `x-amz-checksum-${kind}`
}

/** The name of a checksum in XML. */
export function checksumElement(kind: ChecksumKind): string {
  return `Checksum${kind.toUpperCase()}`
}

export async function createDigester(kind: ChecksumKind | 'md5'): Promise<Digester> {
  if (kind === 'md5' || kind === 'sha1' || kind === 'sha256') return createHash(kind)
  // Creating a CRC engine costs more than a small upload, so uploads share one.
  const engine = await (engines[kind] ??= CRCS[kind]())
  let state = engine.init().save()
  return {
    update: (bytes) => (state = engine.load(state).update(bytes).save()),
    digest: () => Buffer.from(engine.load(state).digest('binary')),
  }
}
