import type { JobRef } from '../../../shared/calls/jobs'
import type { reviewCalls } from '../../../shared/calls/review'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { dismiss, dismissed, restoreDismissed } from '../../sessions/decisions'
import type { ReviewJob } from './review-jobs'
import type { SpecServers } from '../../sessions/spec/spec-servers'

export function reviewHandlers(engine: EngineContext): Handlers<typeof reviewCalls> {
  const start = <Result>(title: string, work: (review: ReviewJob) => Promise<Result>): JobRef<Result> =>
    engine.jobs.start({ title }, async (job) =>
      work(new (await import('./review-jobs')).ReviewJob(engine, job)),
    )
  let loaded: Promise<SpecServers> | undefined
  const servers = (): Promise<SpecServers> =>
    (loaded ??= import('../../sessions/spec/spec-servers').then((module) => new module.SpecServers(engine)))

  return {
    'review:drift': ({ sessionId, spec }) =>
      start('Checking for drift', (review) => review.drift(sessionId, spec)),
    'review:accept': ({ sessionId, spec, ids }) =>
      start('Updating the spec', (review) => review.accept(sessionId, spec, ids)),
    'review:dismissed': ({ spec }) => dismissed(engine.database, spec),
    async 'review:dismiss'({ spec, ids, isDismissed, notes }) {
      await (isDismissed
        ? dismiss(engine.database, spec, ids, notes)
        : restoreDismissed(engine.database, spec, ids))
      engine.emit('review:dismissedChanged', undefined)
    },

    'review:diff': ({ before, after, observed }) =>
      start('Comparing specs', (review) => review.diff(before, after, observed)),
    'review:validate': ({ location }) =>
      start('Validating specs', (review) => review.thread.call('validate', location)),
    'review:merge': ({ sources, output }) =>
      start('Merging specs', (review) => review.merge(sources, output)),
    'review:site': ({ sessionId, output, title, examples }) =>
      start('Writing the site', (review) => review.thread.call('site', sessionId, output, title, examples)),

    'review:servers': async () => (await loaded)?.list() ?? [],
    'review:startServer': async ({ sessionId, kind }) => (await servers()).start(sessionId, kind),
    'review:replay': ({ sessionId, ...settings }) =>
      engine.jobs.start({ title: 'Preparing the replay', subject: sessionId }, async (job) =>
        (await servers()).replay(sessionId, settings, job),
      ),
    'review:restartReplay': async ({ sessionId }) => (await servers()).restart(sessionId),
    'review:configureMock': async ({ sessionId, ...settings }) =>
      (await servers()).configure(sessionId, settings),
    'review:mockLog': async ({ sessionId }) => (await loaded)?.log(sessionId) ?? [],
    'review:stopServer': async ({ sessionId, kind }) => (await servers()).stop(sessionId, kind),
  }
}
