import { splitList } from '../../connections/fields'
import type { BackendDefinition } from '../../registry'
import type { Storage } from '../../storage'
import type { WriteMode } from './member-failures'

export const definition: BackendDefinition = {
  type: 'multi',
  label: 'Several at once',
  description: 'Writes everything to several locations, and reads from the first that answers.',
  fields: [
    { key: 'targets', label: 'Locations', kind: 'locations', required: true },
    {
      key: 'mode',
      label: 'A write succeeds',
      kind: 'choice',
      default: 'all',
      choices: [
        { value: 'all', label: 'On all, or else on none' },
        { value: 'quorum', label: 'On more than half' },
        { value: 'best-effort', label: 'On at least one' },
      ],
    },
  ],
  check: ({ targets = '' }) =>
    new Set(splitList(targets)).size < 2 ? 'Give at least two different locations.' : undefined,
  async open({ targets = '', mode }, context) {
    const { MultiBackend } = await import('./multi-backend')
    const members: Storage[] = []
    try {
      for (const target of splitList(targets)) members.push(await context.openFolder(target))
      return new MultiBackend(members, {
        mode: mode as WriteMode,
        onFailure: ({ message }) => context.warn(message),
      })
    } catch (thrown) {
      await Promise.allSettled(members.map((member) => member.close()))
      throw thrown
    }
  },
}
