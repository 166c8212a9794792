import { ArrowUp, ChevronDown, ChevronRight, Laptop, Plus } from 'lucide-react'
import {
  useEffect,
  useEffectEvent,
  useId,
  useLayoutEffect,
  useRef,
  useState,
  type ComponentProps,
  type KeyboardEvent,
  type ReactNode,
} from 'react'
import { toWharfError } from '../../shared/errors'
import { service } from '../app/features'
import { call } from '../engine/client'
import { Button, IconButton } from '../ui/button'
import { Banner } from '../ui/feedback'
import { Menu, type MenuItem } from '../ui/menu'
import { useConnections } from './connections'
import { crumbsOf, homeFolder, iconOfType, parentOf, placeOf, THIS_COMPUTER } from './places'

interface PathBarProps {
  folder: string
  /** `key` is what to select there. */
  onGo(folder: string, key?: string): void
  isTyping: boolean
  onTyping(isTyping: boolean): void
  crumbProps?(folder: string): ComponentProps<'button'>
}

export function PlaceMenu({ folder, onGo }: Pick<PathBarProps, 'folder' | 'onGo'>): ReactNode {
  const connections = useConnections((state) => state.connections)
  const { name, icon } = placeOf(folder, connections)
  const goToNew = async (): Promise<void> => {
    const added = await service('addConnection')()
    if (added) onGo(`${added}:`)
  }
  const places: MenuItem[] = [
    { label: THIS_COMPUTER, icon: Laptop, run: async () => onGo(await homeFolder()) },
    ...(connections ?? []).map((each) => ({
      label: each.name,
      icon: iconOfType(each.type),
      run: () => onGo(`${each.name}:`),
    })),
    'separator',
    { label: 'Add a connection…', icon: Plus, run: goToNew },
  ]
  return (
    <Menu items={places}>
      <Button className="place-button" icon={icon} title="Choose a place">
        <span className="truncate">{name}</span>
        <ChevronDown className="muted" />
      </Button>
    </Menu>
  )
}

/** Its children are placed before the "Enclosing folder" button. */
export function PathBar({ children, isTyping, ...rest }: PathBarProps & { children?: ReactNode }): ReactNode {
  const { folder, onGo, onTyping } = rest
  const parent = parentOf(folder)
  return (
    <div className="row path-bar">
      {children}
      <IconButton
        icon={ArrowUp}
        label="Enclosing folder"
        shortcut="Backspace"
        disabled={!parent}
        onClick={() => parent && onGo(...parent)}
      />
      {isTyping ? (
        <PathInput folder={folder} onGo={onGo} onDone={() => onTyping(false)} />
      ) : (
        <Breadcrumbs {...rest} />
      )}
    </div>
  )
}

function Breadcrumbs({ folder, onGo, onTyping, crumbProps }: Omit<PathBarProps, 'isTyping'>): ReactNode {
  const trail = useRef<HTMLDivElement>(null)
  const crumbs = crumbsOf(folder)
  // The end of a long path matters most.
  useLayoutEffect(() => {
    trail.current?.scrollTo({ left: trail.current.scrollWidth })
  }, [folder])
  return (
    <div
      className="breadcrumbs"
      role="group"
      aria-label="Path"
      ref={trail}
      onScroll={({ currentTarget }) =>
        currentTarget.toggleAttribute('data-clipped', currentTarget.scrollLeft > 0)
      }
    >
      {crumbs.map((crumb, index) => (
        <button
          key={crumb.folder}
          type="button"
          title={crumb.folder}
          aria-current={crumb.folder === folder ? 'location' : undefined}
          tabIndex={-1}
          onClick={() =>
            crumb.folder === folder ? onTyping(true) : onGo(crumb.folder, `${crumbs[index + 1]!.name}/`)
          }
          {...crumbProps?.(crumb.folder)}
        >
          {index > 0 && <ChevronRight />}
          <bdi>{crumb.name}</bdi>
        </button>
      ))}
      <button
        type="button"
        className="breadcrumbs-rest"
        aria-label="Type a path"
        title="Type a path"
        onClick={() => onTyping(true)}
      />
    </div>
  )
}

function PathInput({
  folder,
  onGo,
  onDone,
}: Pick<PathBarProps, 'folder' | 'onGo'> & { onDone(): void }): ReactNode {
  const [text, setText] = useState(folder)
  const [failure, setFailure] = useState<string>()
  const failureId = useId()
  async function onKeyDown(event: KeyboardEvent): Promise<void> {
    if (event.key !== 'Enter') return
    event.preventDefault()
    try {
      const found = await call('storage:resolve', { location: text.trim() || '~' })
      onGo(found.folder, found.key)
      onDone()
    } catch (thrown) {
      setFailure(toWharfError(thrown).message)
    }
  }
  // Handles Escape in the capture phase, so that an enclosing dialog does not close.
  const leaveOnEscape = useEffectEvent((event: globalThis.KeyboardEvent): void => {
    if (event.key !== 'Escape') return
    event.preventDefault()
    onDone()
  })
  useEffect(() => {
    const listener = (event: globalThis.KeyboardEvent): void => leaveOnEscape(event)
    window.addEventListener('keydown', listener, { capture: true })
    return () => window.removeEventListener('keydown', listener, { capture: true })
  }, [])
  return (
    <div className="path-input">
      <input
        className="input"
        aria-label="Path"
        aria-invalid={failure !== undefined}
        aria-describedby={failure && failureId}
        spellCheck={false}
        autoFocus
        value={text}
        onChange={({ target }) => {
          setText(target.value)
          setFailure(undefined)
        }}
        onFocus={({ target }) => target.select()}
        onBlur={onDone}
        onKeyDown={(event) => void onKeyDown(event)}
      />
      {failure && (
        <div id={failureId}>
          <Banner tone="danger">{failure}</Banner>
        </div>
      )}
    </div>
  )
}
