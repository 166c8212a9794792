import { Plus, Server, Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { useNavigation } from '../app/navigation'
import { SidebarItem, SidebarSection } from '../app/sidebar-parts'
import { IconButton } from '../ui/button'
import { attempt } from '../ui/toasts'
import { serveAsS3, showServer, stopServer, titleOf, useServers } from './store'

/** Takes no room while nothing is served. */
export function ServerList(): ReactNode {
  const servers = useServers((state) => state.servers)
  const currentId = useNavigation(({ address }) => address.id)
  if (!servers?.length) return null
  return (
    <SidebarSection
      title="S3 servers"
      action={
        <IconButton
          icon={Plus}
          size="small"
          label="Serve a folder as S3"
          onClick={() => attempt(serveAsS3)}
        />
      }
    >
      {servers.map((server) => (
        <SidebarItem
          key={server.id}
          icon={Server}
          label={titleOf(server)}
          isCurrent={server.id === currentId}
          menu={() => [{ label: 'Stop', icon: Square, run: () => stopServer(server) }]}
          onClick={() => showServer(server)}
        >
          <span className="hint numeric">:{new URL(server.endpoint).port}</span>
        </SidebarItem>
      ))}
    </SidebarSection>
  )
}
