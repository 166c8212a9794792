// Two threads, so that completion and errors never wait for a merge.
import { engineThread } from '../../base/engine-thread'
import type { ReadingWorker } from './spec-reading.worker'
import type { WritingWorker } from './spec-writing.worker'

export const readingThread = engineThread<ReadingWorker>('spec-reading')
export const writingThread = engineThread<WritingWorker>('spec-writing')
