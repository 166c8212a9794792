import type { specCalls } from '../../../shared/calls/spec'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { keepingDecisions } from '../../sessions/decisions'
import { sessionSpecs } from '../../sessions/spec/session-specs'
import { editorText, withPlainBreaks, type EditorText } from '../../sessions/store/specs'
import { readingThread, writingThread } from '../../sessions/spec/threads'
import { getVersion, listVersions } from '../../sessions/store/spec-versions'

export function specHandlers(engine: EngineContext): Handlers<typeof specCalls> {
  const specs = sessionSpecs(engine)
  const textOf = async (sessionId: string): Promise<EditorText> => editorText(await specs.stored(sessionId))
  // These load the storage layer, which opening the engine must not.
  const actions = (): Promise<typeof import('../../sessions/spec/spec-actions')> =>
    import('../../sessions/spec/spec-actions')
  const files = (): Promise<typeof import('../../sessions/spec/linked-file')> =>
    import('../../sessions/spec/linked-file')
  const relinking = <Result>(
    { sessionId }: { sessionId: string },
    work: () => Promise<Result>,
  ): Promise<Result> =>
    keepingDecisions(engine.database, sessionId, work).finally(() =>
      engine.emit('endpoints:changed', { sessionId }),
    )
  const parts = (): Promise<typeof import('../../sessions/spec/part-files')> =>
    import('../../sessions/spec/part-files')

  return {
    async 'spec:get'({ sessionId, known }) {
      const state = await specs.current(sessionId)
      return state.revision === known ? { ...state, text: undefined } : state
    },
    'spec:getParts': ({ sessionId, files }) => specs.withParts(sessionId, files),
    'spec:write': ({ sessionId, revision, text, file }) => specs.write(sessionId, revision, text, file),
    'spec:recover': async (args) => (await actions()).recover(engine, args),
    'spec:discardEdits': (args) => relinking(args, async () => (await actions()).discardEdits(engine, args)),

    'spec:check': async ({ sessionId, fetchRemote }) =>
      readingThread(engine).call('check', sessionId, await textOf(sessionId), fetchRemote),
    'spec:preview': ({ sessionId, path }) => readingThread(engine).call('preview', sessionId, path),
    'spec:suggest': ({ sessionId, path, role, file }) =>
      readingThread(engine).call('suggest', sessionId, path, role, file),
    'spec:explain': ({ sessionId, path, file }) =>
      readingThread(engine).call('explain', sessionId, path, file),
    'spec:locate': async ({ sessionId, ...wanted }) =>
      readingThread(engine).call('locate', sessionId, await textOf(sessionId), wanted),

    'spec:renamable': async ({ sessionId, revision, offset }) =>
      writingThread(engine).call('renamable', (await specs.stored(sessionId, revision)).text, offset),
    'spec:rename': async (args) => (await actions()).rename(engine, args),
    'spec:conversionWarnings': async (args) => (await actions()).conversionWarnings(engine, args),
    'spec:convert': (args) => relinking(args, async () => (await actions()).convert(engine, args)),
    'spec:tryMerge': async (args) => (await actions()).tryMerge(engine, args),
    'spec:merge': async (args) => (await actions()).merge(engine, args),

    'spec:versions': ({ sessionId, file }) => listVersions(engine.database, sessionId, file),
    'spec:versionText': ({ sessionId, id }) => getVersion(engine.database, sessionId, id).text,
    'spec:restore': async (args) => (await actions()).restore(engine, args),
    'spec:relearn': async (args) => (await import('../../sessions/spec/going-back')).relearn(engine, args),

    'spec:recognise': async ({ location }) =>
      (await import('../../sessions/spec/recognise')).recognise(engine, location),
    'spec:open': async ({ location, link }) => (await files()).openFile(engine, location, link),
    'spec:save': (args) => relinking(args, async () => (await files()).save(engine, args.sessionId)),
    'spec:saveAs': ({ sessionId, location, link }) =>
      relinking({ sessionId }, async () => (await files()).saveAs(engine, sessionId, location, link)),
    'spec:watchFile': async ({ sessionId, open }) =>
      (await import('../../sessions/spec/outside-changes')).watchFiles(engine, sessionId, open),
    'spec:settleFile': async (args) => (await actions()).keepOneSide(engine, args),
    'spec:readPart': async ({ sessionId, file }) =>
      withPlainBreaks((await (await parts()).readPart(engine, sessionId, file)).fileText),
    'spec:partNews': async (args) => (await actions()).partNews(engine, args),
    'spec:writePart': async ({ sessionId, file, was, text }) =>
      (await parts()).writePart(engine, sessionId, file, was, text),
  }
}
