import { workerData } from 'node:worker_threads'
import { mapIntoMemory, openDatabase } from '../../base/database'
import { serveParent } from '../../base/workers'
import { readSlice, type SliceRequest } from '../store/slices'

const IDLE_MS = 2000

const database = openDatabase(workerData.home)
/** Mapped pages count as the app's memory, and on Windows keep the file from shrinking. */
const unmapping = setTimeout(() => mapIntoMemory(database, false), IDLE_MS)

const methods = {
  read(request: SliceRequest) {
    mapIntoMemory(database, true)
    unmapping.refresh()
    return readSlice(database, request)
  },
  close() {
    clearTimeout(unmapping)
    database.close()
  },
}

export type SearchWorker = typeof methods

serveParent(methods)
