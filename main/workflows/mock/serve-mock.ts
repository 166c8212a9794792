import { setImmediate } from 'node:timers/promises'
import { WharfError } from '../../../shared/errors'
import type { MockSettings, RecordingCounts } from '../../../shared/mock'
import { fold } from '../../inference/summary/fold'
import { createSummary, keepLiterals, nameSecrets } from '../../inference/summary/summary'
import { emit } from '../../openapi/generate'
import { startMockWith, type MockOptions, type MockServer } from '../../openapi/mock/server'
import { modelOf } from '../generate'
import type { Traffic } from '../traffic'
import { Recording } from './recording'
import { Replay } from './replay'
import { MockResponder } from './responder'

export interface ServeMockOptions extends MockOptions, MockSettings {
  /** An OpenAPI description. Without it, the one that the traffic gives. */
  document?: object
  /** Traffic to answer from. It is read once, before the server listens. */
  replay?: Traffic
}

export interface RunningMock extends MockServer {
  /** Absent without a recording. */
  recording?: RecordingCounts
  /** Goes back to the start of the recording. */
  restart(): void
  /** Replaces both settings. */
  configure(settings: MockSettings): void
}

/** Answers requests from a recording, a description, or both. */
export async function serveMock({ document, replay, ...options }: ServeMockOptions): Promise<RunningMock> {
  if (!document && !replay) throw new WharfError('usage', 'Name a description, traffic to replay, or both.')
  const responder = new MockResponder(options.allowedOrigins)
  responder.configure(options)
  const recording = replay && new Recording()
  try {
    const described = recording ? await load(replay, recording, document) : document!
    responder.replay = recording && new Replay(recording)
    const server = await startMockWith(responder, described, options)
    return {
      ...server,
      recording: recording?.counts,
      restart: () => responder.replay?.story.restart(),
      configure: (settings) => responder.configure(settings),
      close: () => server.close().finally(() => responder.close()),
    }
  } catch (thrown) {
    recording?.file.close()
    throw thrown
  }
}

/** Gives the description too. One pass on one thread serves both, which suits a pipe and keeps memory low. */
async function load(traffic: Traffic, recording: Recording, given: object | undefined): Promise<object> {
  const { corrections, project } = traffic
  const document = given ?? (await traffic.editedSpec?.({}))
  const summary = keepLiterals(nameSecrets(createSummary(), project.secrets), corrections)
  for await (const batch of traffic.exchanges()) {
    for (const { exchange, seq } of batch) {
      recording.add(exchange, seq)
      if (!document) fold(summary, exchange)
    }
    // A session is read without waiting, which would leave no turn for Ctrl+C.
    await setImmediate()
  }
  if (recording.counts.exchanges === 0)
    throw new WharfError(
      'bad-input',
      traffic.unstored?.()
        ? `"${traffic.name}" kept only schemas, so it has no responses to replay. Mock its spec, or record with bodies kept.`
        : `There is no recorded response in ${traffic.name}.`,
    )
  recording.finish()
  return document ?? emit(modelOf(summary, { corrections }))
}
