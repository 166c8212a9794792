import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Sides } from '../../../shared/sync'
import { openDatabase } from '../../base/database'
import type { Root } from '../roots'
import { BaselineStore, baselineKeyOf } from './baseline-store'
import { acquireLock } from './lock'

interface BaselineOptions {
  home: string
  isTwoWay: boolean
  /** Takes no lock and makes no database, so there may be no store. */
  isReadOnly?: boolean
  signal?: AbortSignal
  onWait?(): void
}

/** Runs `work` with the baseline of two roots, under a lock that other runs on them wait for. */
export async function withBaseline<Result>(
  roots: Sides<Root>,
  options: BaselineOptions,
  work: (store: BaselineStore | undefined) => Promise<Result>,
): Promise<Result> {
  const { home, isTwoWay, isReadOnly } = options
  if (isReadOnly && !existsSync(join(home, 'wharf.db'))) return work(undefined)
  const release = isReadOnly ? undefined : await acquireLock(home, baselineKeyOf(roots), options)
  try {
    const database = openDatabase(home)
    return await work(new BaselineStore(database, roots, isTwoWay)).finally(() => database.close())
  } finally {
    release?.()
  }
}
