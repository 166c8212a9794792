import { isErrorOfKind } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { Locks } from '../../base/locks'
import type { Cancellable, Chunks, Properties, WriteOptions } from '../../storage/backend'
import { SIDECAR_FOLDER } from '../../storage/backends/local/sidecar'
import { collect, eachChunk } from '../../storage/content'
import { isFolderKey, isTemporaryName, isUnsafeKey, parentKey } from '../../storage/keys'
import type { Storage } from '../../storage/storage'
import { S3Error } from '../errors'
import { checkWrite, type WriteConditions } from './conditions'
import { Folders } from './folders'

const LONGEST_KEY_BYTES = 1024

export interface ObjectRef {
  bucket: string
  key: string
}

export interface NewObject extends Cancellable {
  content: Chunks
  size?: number
  properties: Properties & Pick<WriteOptions, 'headers'>
  conditions: WriteConditions
  /** False where the ETag is among the properties, so that no MD5 need be worked out. */
  needsMd5: boolean
  /** Properties that are known only once the content has been read, if there are any. */
  lateProperties?(): Properties | undefined
}

export function pathOf({ bucket, key }: ObjectRef): string {
  return `${bucket}/${key}`
}

/** Buckets and objects on a storage. Changes to one key take effect one at a time, on any backend. */
export class ObjectStore {
  readonly storage: Storage
  readonly folders: Folders
  readonly #locks = new Locks()

  constructor(storage: Storage) {
    this.storage = storage
    this.folders = new Folders(storage)
  }

  /** Whether the storage can have such a path. Nothing is ever looked up under one that it cannot. */
  canHold(path: string): boolean {
    const names = path.replace(/\/$/, '').split('/')
    if (isUnsafeKey(path) || names.some((name) => name === SIDECAR_FOLDER || isTemporaryName(name)))
      return false
    return this.storage.features.folders === 'implied' || !names.includes('')
  }

  async hasBucket(bucket: string): Promise<boolean> {
    return this.canHold(bucket) && this.storage.exists(`${bucket}/`)
  }

  async requireBucket(bucket: string): Promise<void> {
    if (!(await this.hasBucket(bucket))) throw new S3Error('NoSuchBucket', undefined, { BucketName: bucket })
  }

  async find(object: ObjectRef): Promise<Entry | undefined> {
    const path = pathOf(object)
    if (!this.canHold(path)) return undefined
    if (!isFolderKey(path)) return this.storage.findFile(path).catch(absentIfImpossible)
    const folder = await this.storage.find(path).catch(absentIfImpossible)
    return folder && this.folders.isObject(path, await this.folders.isEmpty(path)) ? folder : undefined
  }

  async get(object: ObjectRef): Promise<Entry> {
    const entry = await this.find(object)
    if (entry) return entry
    await this.requireBucket(object.bucket)
    throw new S3Error('NoSuchKey', undefined, { Key: object.key })
  }

  /** Refuses what could never be written, before a client sends its content. */
  async checkWritable(object: ObjectRef): Promise<void> {
    await this.requireBucket(object.bucket)
    if (Buffer.byteLength(object.key) > LONGEST_KEY_BYTES) throw new S3Error('KeyTooLongError')
    if (!this.canHold(pathOf(object))) {
      const reason =
        'A key here is a path: no part of it can be empty, ".", ".." or a name that Wharf reserves.'
      throw new S3Error('InvalidArgument', reason)
    }
  }

  async put(object: ObjectRef, next: NewObject): Promise<Entry> {
    const path = pathOf(object)
    const folder = parentKey(path)
    let makesFolder = false
    try {
      return await this.folders.whileWriting(path, async () => {
        await this.checkWritable(object)
        makesFolder = this.storage.features.folders === 'real' && !(await this.storage.exists(folder))
        const entry = await (isFolderKey(path) ? this.#putFolder(object, next) : this.#putFile(object, next))
        await this.storage.flush()
        return entry
      })
    } catch (thrown) {
      // The first failure is the one to report.
      if (makesFolder) await this.folders.prune(folder).catch(() => {})
      if (isErrorOfKind(thrown, 'conflict') || isErrorOfKind(thrown, 'bad-input'))
        await this.#checkClash(path)
      throw thrown
    }
  }

  /** Says whether there was such an object. Call `tidyAfter` once a request's deletes are done. */
  async delete(object: ObjectRef, ifMatch?: string): Promise<boolean> {
    const path = pathOf(object)
    return this.#locks.holding(path, async () => {
      const current = await this.find(object)
      checkWrite(current, { ifMatch })
      if (current?.kind === 'folder') await this.folders.delete(path)
      else if (current) await this.storage.remove(path, { ifVersion: ifMatch && current.version })
      return current !== undefined
    })
  }

  async tidyAfter(deleted: ObjectRef[]): Promise<void> {
    const folders = new Set(deleted.map((object) => parentKey(pathOf(object))))
    // The objects are gone whether or not their folders can go.
    for (const folder of folders) await this.folders.prune(folder).catch(() => {})
    await this.storage.flush()
    await this.#keepBucket(deleted[0]?.bucket)
  }

  /**
   * The key is locked only from the end of the content until the storage has committed it, so a slow
   * client holds nobody up. The storage gets the conditions too, for writers that bypass this server.
   */
  async #putFile(object: ObjectRef, next: NewObject): Promise<Entry> {
    const { content, conditions, size, signal } = next
    const path = pathOf(object)
    const check = async (): Promise<Entry | undefined> => {
      if (!conditions.ifAbsent && conditions.ifMatch === undefined) return undefined
      const current = await this.find(object)
      checkWrite(current, conditions)
      return current
    }
    let locking: Promise<() => void> | undefined
    const lockAndCheck = async (): Promise<void> => {
      await (locking = this.#locks.acquire(path))
      await check()
    }
    async function* thenLocking(): AsyncGenerator<Uint8Array> {
      yield* eachChunk(content)
      signal?.throwIfAborted()
      await lockAndCheck()
    }
    const options = {
      ...next.properties,
      size,
      signal,
      keepHash: next.needsMd5,
      ifAbsent: conditions.ifAbsent,
    }
    const ifVersion = (await check())?.version
    try {
      // A backend without conditional writes may queue writes itself, so its queue is entered before our lock is
      // taken.
      const locksFirst = content instanceof Uint8Array && this.storage.features.conditionalWrites
      if (locksFirst) await lockAndCheck()
      const entry = await this.storage.write(path, locksFirst ? content : thenLocking(), {
        ...options,
        ifVersion,
      })
      // Elsewhere, changing metadata can cost a copy of the whole object.
      const late = this.storage.features.metadata === 'sidecar' && next.lateProperties?.()
      return late ? await this.storage.setProperties(path, late) : entry
    } catch (thrown) {
      // The storage may see first that a condition has failed.
      if (isErrorOfKind(thrown, 'conflict')) await check()
      throw thrown
    } finally {
      void locking?.then((unlock) => unlock())
    }
  }

  async #putFolder(object: ObjectRef, { content, size, conditions }: NewObject): Promise<Entry> {
    if (size !== 0)
      throw new S3Error('InvalidRequest', 'A key that ends in / is a folder, and holds no content.')
    await collect(content)
    const path = pathOf(object)
    return this.#locks.holding(path, async () => {
      checkWrite(await this.find(object), conditions)
      await this.folders.put(path)
      return this.storage.stat(path)
    })
  }

  /** Where folders are only prefixes, a bucket would vanish with its last object. */
  async #keepBucket(bucket: string | undefined): Promise<void> {
    if (bucket === undefined || this.storage.features.folders === 'real') return
    if (!(await this.hasBucket(bucket))) await this.storage.mkdir(bucket)
  }

  /** S3 lets `a` and `a/b` both exist. Real folders do not. */
  async #checkClash(path: string): Promise<void> {
    if (this.storage.features.folders !== 'real') return
    for (let next = path; next !== ''; next = parentKey(next)) {
      const found = await this.storage.find(next.replace(/\/$/, '')).catch(() => undefined)
      if (!found || found.key === next) continue
      const name = found.key.slice(path.indexOf('/') + 1)
      throw new S3Error('InvalidRequest', `"${name}" is in the way: a file and a folder cannot share a name.`)
    }
  }
}

/** A name that is too long for the storage, or illegal in it, names nothing. */
function absentIfImpossible(thrown: unknown): undefined {
  if (!isErrorOfKind(thrown, 'bad-input')) throw thrown
}
