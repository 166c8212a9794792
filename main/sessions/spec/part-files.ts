// For programs that read and write the files of a split description themselves, past the editor's texts.
import type { EngineContext } from '../../base/context'
import { withPlainBreaks } from '../store/specs'
import { changedOutside, replaceFile, type FileNow } from './file-access'
import { linkedFile, watchFile } from './outside-changes'
import { sessionSpecs } from './session-specs'
import { writingThread } from './threads'

export async function readPart(engine: EngineContext, sessionId: string, file: string): Promise<FileNow> {
  return linkedFile(engine, await sessionSpecs(engine).findParts(sessionId), file)
}

export async function writePart(
  engine: EngineContext,
  sessionId: string,
  file: string,
  was: string,
  text: string,
): Promise<void> {
  const now = await readPart(engine, sessionId, file)
  const theirs = withPlainBreaks(now.fileText)
  const merged =
    theirs === was
      ? { text, clashes: [] }
      : await writingThread(engine).call('mergeFile', { base: was, ours: text, theirs }, {})
  if (merged.clashes.length > 0) throw changedOutside(file)
  await replaceFile(engine.home, file, merged.text, now)
  await watchFile(engine, sessionId, file)
}
