import { useState, type ReactNode } from 'react'
import { fieldText, outputText, type EndpointLink, type EndpointLinks } from '../../shared/links'
import { openSession } from '../sessions/store'
import { Method } from '../ui/badges'
import { Button } from '../ui/button'
import { Section } from '../ui/section'
import { Template } from './template'
import './links-section.css'

const SHOWN_AT_FIRST = 5

interface Group {
  /** Such as `petId`. */
  name: string
  note: string
  links: EndpointLink[]
}

export function LinksSection({ sessionId, links }: { sessionId: string; links: EndpointLinks }): ReactNode {
  const sources = groupBy(links.sources, (link) => [inputText(link), `in the ${link.input.in} comes from`])
  const uses = groupBy(links.uses, ({ output }) => [outputText(output), 'in the response is used by'])
  if (sources.length + uses.length === 0) return null
  return (
    <Section title="Links" note="Values that pass between endpoints">
      {sources.map((group) => (
        <LinkGroup
          key={group.note + group.name}
          sessionId={sessionId}
          {...group}
          detailOf={({ output }) => outputText(output)}
        />
      ))}
      {uses.map((group) => (
        <LinkGroup
          key={group.name}
          sessionId={sessionId}
          {...group}
          detailOf={(link) => `as ${inputText(link)}`}
        />
      ))}
    </Section>
  )
}

interface LinkGroupProps extends Group {
  sessionId: string
  detailOf(link: EndpointLink): string
}

function LinkGroup({ sessionId, name, note, links, detailOf }: LinkGroupProps): ReactNode {
  const [isOpened, setOpened] = useState(false)
  const showsAll = isOpened || links.length <= SHOWN_AT_FIRST + 1
  return (
    <div className="link-group" role="group" aria-label={`${name} ${note}`}>
      <p>
        <code>{name}</code> <span className="muted">{note}</span>
      </p>
      {(showsAll ? links : links.slice(0, SHOWN_AT_FIRST)).map((link) => (
        <button
          key={`${link.endpoint.id} ${link.status} ${link.input.in} ${link.input.name}`}
          type="button"
          className="linked-endpoint"
          onClick={() => {
            // This button is about to go, and the keyboard's place must not go with it.
            document.querySelector<HTMLElement>('.endpoint-tree')?.focus()
            openSession(sessionId, 'endpoints', { endpointId: link.endpoint.id })
          }}
        >
          <Method method={link.endpoint.method} />
          <Template path={link.endpoint.path} />
          <span className="muted truncate" title={detailOf(link)}>
            {detailOf(link)}
          </span>
        </button>
      ))}
      {!showsAll && <Button onClick={() => setOpened(true)}>Show all {links.length}</Button>}
    </div>
  )
}

function inputText({ input }: EndpointLink): string {
  return input.in === 'body' ? fieldText(input.name) : input.name
}

function groupBy(
  links: EndpointLink[],
  headingOf: (link: EndpointLink) => [name: string, note: string],
): Group[] {
  const groups = new Map<string, Group>()
  for (const link of links) {
    const [name, note] = headingOf(link)
    if (!groups.has(note + name)) groups.set(note + name, { name, note, links: [] })
    groups.get(note + name)!.links.push(link)
  }
  return [...groups.values()]
}
