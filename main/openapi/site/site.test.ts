import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { buildSite } from './site'

const MARKUP = `"'></script><svg onload=alert(1)>`

test('markup anywhere in traffic stays text, no file leaves the folder, and secrets are masked', async () => {
  const message = {
    headers: [[MARKUP, MARKUP] as const, ['cookie', 'visit=hunter2'] as const],
    contentType: `application/json; a=${MARKUP}`,
    body: { text: JSON.stringify({ [MARKUP]: MARKUP, password: 'hunter2' }) },
  }
  const exchange: Exchange = {
    request: {
      ...message,
      method: 'POST',
      host: MARKUP,
      path: `/../../${MARKUP}`,
      query: [
        [MARKUP, MARKUP],
        ['token', 'hunter2'],
      ],
    },
    response: { ...message, status: 200 },
    timestamp: MARKUP,
    error: MARKUP,
    docs: { summary: MARKUP, description: MARKUP, tags: [MARKUP] },
  }
  const { files, paths } = await buildSite(() => [[exchange]], { title: MARKUP })
  const written = new Map(files)
  expect([...written.keys()].sort()).toEqual(paths!.sort())
  expect(paths!.filter((path) => !/^(?:\w+\/)?[\w-]+\.\w+$/.test(path))).toEqual([])
  const all = [...written.values()].join('')
  expect(all).toContain('&#60;svg onload')
  expect(all).not.toMatch(/<svg onload|hunter2/)
})
