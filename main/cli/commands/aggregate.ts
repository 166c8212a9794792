import type { Command } from 'commander'
import { formatCount } from '../../../shared/format'
import { findSession } from '../../sessions/store/find-session'
import { SessionModel } from '../../sessions/model/session-model'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { describeModel, sessionRefOf, takingSession } from '../capture/session-options'
import { printTable } from '../capture/table'
import { printJson, printNote, printWarning } from '../terminal'

export function register(program: Command): void {
  takingSession(program.command('aggregate'))
    .description('Work out the endpoints of a capture session again, and list them.')
    .option('--json', 'print JSON')
    .action((asked: string | undefined, flags: { name?: string; json?: boolean }) =>
      withDatabase(wharfHome(), async (database) => {
        const { id, name } = findSession(database, sessionRefOf(asked, flags))
        const model = await new SessionModel(database, id).model()
        for (const warning of model.warnings) printWarning(warning)
        const endpoints = model.operations.map(({ method, path, samples, confidence }) => ({
          method,
          path: model.basePath + path,
          samples,
          confidence,
        }))
        if (flags.json) return printJson({ id, name, samples: model.exchanges, endpoints })
        printNote(`"${name}": ${describeModel(model)}.`)
        if (endpoints.length === 0) return
        printTable([
          ['METHOD', 'PATH', 'SAMPLES', 'CONFIDENCE'],
          ...endpoints.map(({ method, path, samples, confidence }) => [
            method,
            path,
            formatCount(samples),
            confidence.toFixed(2),
          ]),
        ])
      }),
    )
}
