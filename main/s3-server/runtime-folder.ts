import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isProcessRunning } from '../base/processes'
import { codeOf } from '../storage/errors'
import type { Keys } from './auth/signature'

const FORMAT = 1
const DISCOVERY_FILE = 'server.json'
const RUNTIME_FOLDER_NAME = /^wharf-s3-(\d+)-\w{6}$/

/** What a running server tells other processes, so that they can sign links to it. */
export interface DiscoveryInfo {
  endpoint: string
  /** `Storage.address` of the served root. */
  address: string
  /** Made for this run, and good only for getting and putting objects. The user's keys are never stored. */
  linkKeys: Keys
}

/** A running server's private folder, for its discovery file and the parts of uploads. */
export class RuntimeFolder {
  readonly path: string

  /** In Wharf's data folder, or else among temporary files. It clears away those of killed servers. */
  constructor(home: string | undefined) {
    const parent = home === undefined ? tmpdir() : parentIn(home)
    mkdirSync(parent, { recursive: true, mode: 0o700 })
    for (const { path, isLive } of runtimeFoldersIn(parent)) if (!isLive) removeIfOurs(path)
    this.path = mkdtempSync(join(parent, `wharf-s3-${process.pid}-`))
  }

  announce(notice: DiscoveryInfo): void {
    writeFileSync(join(this.path, DISCOVERY_FILE), JSON.stringify({ format: FORMAT, ...notice }), {
      mode: 0o600,
    })
  }

  remove(): Promise<void> {
    return rm(this.path, { recursive: true, force: true, maxRetries: 3 })
  }
}

export function runningServers(home: string): DiscoveryInfo[] {
  return runtimeFoldersIn(parentIn(home)).flatMap(({ path, isLive }) => {
    try {
      const notice: DiscoveryInfo & { format: number } = JSON.parse(
        readFileSync(join(path, DISCOVERY_FILE), 'utf8'),
      )
      return isLive && notice.format === FORMAT ? notice : []
    } catch {
      // That server is just starting or stopping.
      return []
    }
  })
}

function parentIn(home: string): string {
  return join(home, 's3-server')
}

function runtimeFoldersIn(parent: string): { path: string; isLive: boolean }[] {
  try {
    return readdirSync(parent).flatMap((name) => {
      const pid = RUNTIME_FOLDER_NAME.exec(name)?.[1]
      return pid ? { path: join(parent, name), isLive: isProcessRunning(Number(pid)) } : []
    })
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return []
    throw thrown
  }
}

function removeIfOurs(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true })
  } catch {
    // Among temporary files, it may be another user's.
  }
}
