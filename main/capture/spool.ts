import { createHash } from 'node:crypto'
import {
  accessSync,
  appendFileSync,
  constants as modes,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs'
import { readFile } from 'node:fs/promises'
import { hostname } from 'node:os'
import { dirname, join } from 'node:path'
import { finished } from 'node:stream/promises'
import { promisify } from 'node:util'
import { constants, createGunzip, gzip } from 'node:zlib'
import { isProcessRunning } from '../base/processes'
import { ABANDONED_AFTER_MS } from '../storage/keys'

const SPOOL_NAME = /^\.(.+\.ndjson\.gz)\.(\w+)-(\d+)\.part$/
const LINE_FEED = 10

/** A hidden local copy of a rolling file, which grows with it and outlives a process that is killed. */
export class SpoolFile {
  /** Of the file that it stands for. */
  readonly name: string
  readonly #path: string
  #isBroken = false

  constructor(folder: string, name: string, pid: number = process.pid, machine: string = machineMark()) {
    this.name = name
    this.#path = join(folder, `.${name}.${machine}-${pid}.part`)
  }

  /** Spool files whose process has ended, oldest first. Other users' files are left alone. */
  static abandonedIn(folder: string): SpoolFile[] {
    return namesIn(folder)
      .sort()
      .flatMap((entry) => {
        const [, name, machine, pid] = SPOOL_NAME.exec(entry) ?? []
        const isLeft = name && isAbandoned(join(folder, entry), machine!, Number(pid))
        return isLeft ? new SpoolFile(folder, name, Number(pid), machine) : []
      })
  }

  /** False once a write has failed. Nothing is added then, since gzip cannot be read past a gap. */
  get isWhole(): boolean {
    return !this.#isBroken
  }

  append(gzipped: Buffer): void {
    if (this.#isBroken) return
    try {
      mkdirSync(dirname(this.#path), { recursive: true })
      appendFileSync(this.#path, gzipped, { mode: 0o600 })
    } catch (thrown) {
      this.#isBroken = true
      throw thrown
    }
  }

  /** Its whole lines as a finished gzip file, or no bytes if it has none. */
  async salvage(): Promise<Buffer> {
    // Another writer may have just delivered it.
    const packed = await readFile(this.#path).catch((thrown: NodeJS.ErrnoException) =>
      thrown.code === 'ENOENT' ? Buffer.alloc(0) : Promise.reject(thrown),
    )
    const chunks: Buffer[] = []
    const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH })
    gunzip.on('data', (chunk: Buffer) => chunks.push(chunk))
    // A power cut can leave anything at its end.
    await finished(gunzip.end(packed)).catch(() => {})
    const text = Buffer.concat(chunks)
    const lines = text.subarray(0, text.lastIndexOf(LINE_FEED) + 1)
    return lines.length === 0 ? lines : promisify(gzip)(lines)
  }

  remove(): void {
    rmSync(this.#path, { force: true })
  }
}

/** None in a folder that is not there yet, or that may be written to but not listed. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch (thrown) {
    if (['ENOENT', 'EACCES', 'EPERM'].includes((thrown as NodeJS.ErrnoException).code ?? '')) return []
    throw thrown
  }
}

/** Several computers may share a folder, and a process id means something on one only. */
function machineMark(): string {
  return createHash('sha256').update(hostname()).digest('hex').slice(0, 8)
}

function isAbandoned(path: string, machine: string, pid: number): boolean {
  let idleMs: number
  try {
    accessSync(path, modes.R_OK)
    idleMs = Date.now() - statSync(path).mtimeMs
  } catch {
    return false
  }
  // Perhaps this very computer, under a name that it no longer has.
  if (machine !== machineMark()) return idleMs > ABANDONED_AFTER_MS
  // In a container, a process gets the same id at every start.
  return pid === process.pid ? idleMs > process.uptime() * 1000 : !isProcessRunning(pid)
}
