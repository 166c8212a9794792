import { BadgeCheck } from 'lucide-react'
import type { Feature } from '../app/features'
import { sessionCommand } from '../sessions/commands'
import { checkWithServer } from './check-with-server'

const title = 'Check with the server…'

export const feature: Feature = {
  order: 15,
  sessionMenu: ({ id }) => [{ label: title, icon: BadgeCheck, run: () => checkWithServer(id) }],
  commands: [
    sessionCommand(
      { id: 'probe.session', title, icon: BadgeCheck, menu: 'file', group: 'review' },
      ({ id }) => checkWithServer(id),
    ),
  ],
}
