import { ChevronDown } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { isWithin, type Side, type ValuePlace } from '../../../shared/conformance'
import { mediaTypeOf, type Body } from '../../../shared/exchange'
import { formatBytes, plural } from '../../../shared/format'
import { Button } from '../../ui/button'
import { CopyButton } from '../../ui/copy-button'
import { Banner, Loading } from '../../ui/feedback'
import { Menu } from '../../ui/menu'
import { CodeBody } from './code/code-body'
import { useShownExchange } from './context'
import { FieldTable, pairsHolding } from './field-table'
import { FindBox, type Find } from './find-box'
import { HexView, ImageView } from './binary'
import { eventMessages, Messages } from './messages'
import { bytesOf, formFields, sizeOf } from './readers'
import { useOutline } from './use-outline'
import { viewsOf, type View } from './views'

interface BodyProps {
  side: Side
  /** It has some text. */
  body: Body
  contentType?: string
  /** More of the body is still to come. */
  isOpen: boolean
  find: Find
}

interface ViewProps extends Required<BodyProps> {
  view: View
  root: ValuePlace
  toolbar(controls?: ReactNode): ReactNode
}

export function BodyViewer({ side, body, contentType = '', isOpen, find }: BodyProps): ReactNode {
  const { target } = useShownExchange()
  const root = useMemo((): ValuePlace => ({ side, in: 'body', path: [] }), [side])
  const views = useMemo(() => viewsOf(body, contentType), [body, contentType])
  const [chosen, setChosen] = useState(target && isWithin(target, root) ? 'JSON' : undefined)
  const view = views.find(({ name }) => name === chosen) ?? views[0]!
  const size = useMemo(() => sizeOf(body), [body])
  const facts = [mediaTypeOf(contentType), size !== undefined && formatBytes(size), isOpen && 'so far']
  const items = views.map(({ name }) => ({
    label: name,
    checked: name === view.name,
    run: () => setChosen(name),
  }))

  const toolbar = (controls?: ReactNode): ReactNode => (
    <div className="body-toolbar">
      <Menu items={items}>
        <Button size="small" className="view-choice" aria-label={`View as: ${view.name}`}>
          {view.name}
          <ChevronDown />
        </Button>
      </Menu>
      <span className="body-facts hint truncate">{facts.filter(Boolean).join(' · ')}</span>
      {controls}
      <CopyButton text={body.text!} label={body.encoding ? 'Copy as base64' : 'Copy the body'} />
    </div>
  )
  const Viewer = view.outline
    ? OutlineView
    : view.name === 'Form'
      ? FormView
      : view.name === 'Events'
        ? EventsView
        : BinaryView
  return (
    <section className="pane body-viewer" aria-label={side === 'request' ? 'Request body' : 'Response body'}>
      {body.truncated && !isOpen && <CutNotice body={body} />}
      <Viewer key={view.name} {...{ side, body, contentType, isOpen, find, view, root, toolbar }} />
    </section>
  )
}

function CutNotice({ body }: { body: Body }): ReactNode {
  const kept = useMemo(() => bytesOf(body).length, [body])
  const whole = body.size !== undefined && body.size > kept ? ` of ${formatBytes(body.size)}` : ''
  return <Banner tone="warning">{`The capture kept only the first ${formatBytes(kept)}${whole}.`}</Banner>
}

function OutlineView({ view, body, find, root, toolbar }: ViewProps): ReactNode {
  const outline = useOutline(view, body.text!)
  if (!outline)
    return (
      <>
        {toolbar()}
        <Loading label="Laying out the body…" />
      </>
    )
  return <CodeBody outline={outline} label={view.name} find={find} root={root} toolbar={toolbar} />
}

function FormView({ body, contentType, find, root, toolbar }: ViewProps): ReactNode {
  const fields = useMemo(() => formFields(body, contentType), [body, contentType])
  const count = pairsHolding(fields, find.query).length
  return (
    <>
      {toolbar(<FindBox {...find} label="Find in the form" count={plural(count, 'field')} />)}
      <div className="scroll form-view" tabIndex={0} data-main>
        <FieldTable pairs={fields} place={root} query={find.query} />
        {count === 0 && (
          <p className="hint">
            {fields.length > 0 ? 'No field matches.' : 'No field could be read from this form.'}
          </p>
        )}
      </div>
    </>
  )
}

function EventsView({ body, find, root, toolbar }: ViewProps): ReactNode {
  const messages = useMemo(() => eventMessages(body.text!, root), [body, root])
  return <Messages noun="event" messages={messages} find={find} toolbar={toolbar} />
}

function BinaryView({ view, body, contentType, toolbar }: ViewProps): ReactNode {
  return (
    <>
      {toolbar()}
      {view.name === 'Image' ? (
        <ImageView body={body} mediaType={mediaTypeOf(contentType)} />
      ) : (
        <HexView body={body} />
      )}
    </>
  )
}
