import { Toolbar } from 'radix-ui'
import { Fragment, type ReactNode } from 'react'
import type { FilterKey } from '../../../shared/traffic-filter'
import { Button } from '../../ui/button'
import { updateList, useFilter } from '../store'
import { toggleValue, valuesOf } from './filter-state'

const GROUPS: [FilterKey, Record<string, string>][] = [
  ['type', { JSON: 'json', HTML: 'html', JS: 'js', CSS: 'css', Images: 'image' }],
  ['status', { '2xx': '2xx', '3xx': '3xx', '4xx': '4xx', '5xx': '5xx' }],
  ['is', { Failed: 'failed', WebSocket: 'websocket', 'Taught the spec': 'taught' }],
]

/** Each button adds its term to the filter box, and so shows how to type it. */
export function QuickFilters({
  sessionId,
  hidesNoise,
}: {
  sessionId: string
  hidesNoise: boolean
}): ReactNode {
  const filter = useFilter(sessionId)
  function toggle(key: FilterKey, value: string): void {
    // Whoever asks for scripts or images wants to see them.
    const asksForNoise = key === 'type' && value !== 'json' && !valuesOf(filter, key).includes(value)
    updateList(sessionId, {
      filter: toggleValue(filter, key, value),
      ...(asksForNoise && { hidesNoise: false }),
    })
  }
  return (
    <Toolbar.Root className="quick-filters" aria-label="Quick filters">
      <Toolbar.Button asChild>
        <Button
          variant="quiet"
          size="small"
          aria-pressed={hidesNoise}
          title="Hide pages, assets, trackers and preflights"
          onClick={() => updateList(sessionId, { hidesNoise: !hidesNoise })}
        >
          API calls
        </Button>
      </Toolbar.Button>
      {GROUPS.map(([key, choices]) => (
        <Fragment key={key}>
          <Toolbar.Separator />
          {Object.entries(choices).map(([label, value]) => (
            <Toolbar.Button key={value} asChild>
              <Button
                variant="quiet"
                size="small"
                aria-pressed={valuesOf(filter, key).includes(value)}
                onClick={() => toggle(key, value)}
              >
                {label}
              </Button>
            </Toolbar.Button>
          ))}
        </Fragment>
      ))}
    </Toolbar.Root>
  )
}
