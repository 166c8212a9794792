import { PassThrough } from 'node:stream'
import { isErrorOfKind, toWharfError, WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { Chunks, WriteOptions } from '../../backend'
import { eachChunk } from '../../content'
import { guessContentType } from '../../content-types'
import { parentKey, temporaryName } from '../../keys'
import { hasSameContent } from '../../same-content'
import type { Storage } from '../../storage'
import type { MemberFailures } from './member-failures'

const MEMBER_BUFFER_BYTES = 1024 * 1024

export interface MultiWrite extends WriteOptions {
  /** Whether a member's write may have to be rolled back because other members fail. */
  mayUndo: boolean
  onLeftOver(error: WharfError): void
}

/**
 * A write that is taken back must not have destroyed anything. So where the key is taken, content goes
 * to a temporary name, and replaces the old only when enough members have all of it.
 */
export async function writeToAll(
  tally: MemberFailures,
  key: string,
  content: Chunks,
  options: MultiWrite,
): Promise<Entry> {
  const stagedKey = parentKey(key) + temporaryName()
  const staging = new Set<Storage>()
  const written = new Map<Storage, Entry>()
  const isUndoable = options.mayUndo || options.ifAbsent
  if (isUndoable)
    await tally.onEach(async (member) => (await member.findFile(key, options)) && staging.add(member))
  try {
    tally.throwIfLost()
    await fanOut(tally, content, options.signal, async (member, stream, signal) => {
      const { size, md5, modifiedAt, metadata, headers, keepHash } = options
      const isNative = member.features.metadata === 'native'
      const contentType = options.contentType ?? (isNative ? guessContentType(key) : undefined)
      // The checksum is checked once, before the content is shared out.
      const kept = { size, md5, trustMd5: true, modifiedAt, metadata, headers, keepHash, contentType, signal }
      written.set(member, await member.write(staging.has(member) ? stagedKey : key, stream, kept))
    })
    tally.throwIfLost()
    for (const member of options.ifAbsent ? tally.standing.filter((each) => staging.has(each)) : []) {
      await checkLosesNothing(member, written.get(member)!, key, options)
    }
    await tally.onEach(async (member) => {
      if (staging.has(member)) written.set(member, await member.move(stagedKey, key))
    })
    const replaced = [...staging].filter((member) => written.get(member)?.key === key)
    const locations = replaced.map((member) => member.locationOf(key)).join(', ')
    tally.throwIfLost(locations && `The locations now differ: only ${locations} got the new content`)
    return written.get(tally.standing[0]!)!
  } catch (thrown) {
    const added = [...written.keys()].filter((member) => isUndoable && !staging.has(member))
    await removeFrom(added, key, options)
    throw thrown
  } finally {
    const unused = [...staging].filter((member) => written.get(member)?.key === stagedKey)
    await removeFrom(unused, stagedKey, options)
  }
}

/** A name that is free on the first member, the only one that callers see, may be taken on another. */
async function checkLosesNothing(
  storage: Storage,
  staged: Entry,
  key: string,
  { signal }: MultiWrite,
): Promise<void> {
  const entry = await storage.findFile(key, { signal })
  if (!entry || (await hasSameContent({ storage, entry }, { storage, entry: staged }, { signal }))) return
  throw new WharfError('already-exists', `it already exists at ${storage.locationOf(key)}`)
}

/** Gives each member the content at the pace of the slowest, and stops them all once too many have failed. */
async function fanOut(
  tally: MemberFailures,
  content: Chunks,
  outer: AbortSignal | undefined,
  write: (member: Storage, stream: PassThrough, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const controller = new AbortController()
  const abort = (): void => controller.abort()
  outer?.addEventListener('abort', abort)
  const branches = tally.standing.map((member) => {
    const stream = new PassThrough({ highWaterMark: MEMBER_BUFFER_BYTES })
    const ended = write(member, stream, controller.signal).catch((thrown) => {
      if (!isErrorOfKind(thrown, 'cancelled')) tally.fail(member, thrown)
      if (tally.isLost) abort()
    })
    return { stream, ended }
  })
  try {
    for await (const chunk of eachChunk(content)) {
      await Promise.all(branches.map(({ stream }) => send(stream, chunk)))
      if (controller.signal.aborted) break
    }
    for (const { stream } of branches) stream.end()
  } catch (thrown) {
    abort()
    throw thrown
  } finally {
    await Promise.all(branches.map(({ ended }) => ended))
    outer?.removeEventListener('abort', abort)
  }
  outer?.throwIfAborted()
}

/** A member that has failed has destroyed its stream. */
function send(stream: PassThrough, chunk: Uint8Array): Promise<void> | undefined {
  if (stream.destroyed || stream.write(chunk)) return undefined
  return new Promise((resolve) => {
    const proceed = (): void => {
      stream.off('drain', proceed).off('close', proceed)
      resolve()
    }
    stream.on('drain', proceed).on('close', proceed)
  })
}

async function removeFrom(members: Storage[], key: string, { onLeftOver }: MultiWrite): Promise<void> {
  await Promise.all(
    members.map((member) => member.remove(key).catch((thrown) => onLeftOver(toWharfError(thrown)))),
  )
}
