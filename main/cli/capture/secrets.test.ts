import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { sendJson } from '../../capture/testing/api-server'
import { testApi } from '../../capture/testing/clients'
import { startWharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'

const SHOWN_FIRST = 'plum-Tart77'
const HANDED_OUT = 'Zq8xK2mP9vL4nR7tW1yB5cD3'
const ID = '64b7f0c2a1e3d4f5a6b7c8d1'

function bytesIn(folder: string) {
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile())
  const read = (name: string) => readFileSync(join(folder, name))
  return files
    .map(({ name }) => (name.endsWith('.gz') ? gunzipSync(read(name)) : read(name)).toString('latin1'))
    .join()
}

test.each([[['--keep-bodies']], [[]]])(
  'a capture with %j leaves no secret on the disk, however late it learns of it',
  async (flags) => {
    const api = await testApi({
      routes: {
        '/notes': (_request, response) =>
          sendJson(response, { [SHOWN_FIRST]: SHOWN_FIRST, filler: 'x '.repeat(9000), last: SHOWN_FIRST }),
        '/apps': (_request, response) => sendJson(response, { id: ID, pairing: HANDED_OUT }, 201),
      },
    })
    const [home, output] = [tempFolder(), tempFolder()]
    const capture = startWharf(['start', api.url, '-p', '0', '-o', output, '--max-samples', '4', ...flags], {
      home,
    })
    const [, url] = await capture.waitFor(/Listening on (\S+)/)
    await fetch(`${url}/notes`)
    await fetch(`${url}/hooks/${SHOWN_FIRST}?bareword`)
    await fetch(`${url}/apps`, { method: 'POST', headers: { authorization: 'Sesame open-wide-42' } })
    while (!bytesIn(home).includes(SHOWN_FIRST)) await sleep(100)
    await fetch(`${url}/users/1`, { headers: { 'x-shop-key': SHOWN_FIRST } })
    expect((await capture.ended).code).toBe(0)

    const [stored, rolled] = [bytesIn(home), bytesIn(output)]
    expect([SHOWN_FIRST, HANDED_OUT].filter((secret) => (stored + rolled).includes(secret))).toEqual([])
    expect(rolled).toContain(ID)
    expect(stored).toContain('pairing')
    expect([ID, 'bareword', 'Sesame'].map((text) => stored.includes(text))).toEqual(
      Array(3).fill(flags.length > 0),
    )
  },
  60_000,
)
