import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const MARKUP = '</script><img src=x onerror=window.attacked=1>'

export const PETS_SPEC = `openapi: 3.1.0
info:
  title: Pets
  version: '1'
  description: 'Before ${MARKUP} after'
servers:
  - url: https://pets.test/v1
paths:
  # The only resource so far.
  /pets/{id}:
    get:
      summary: Read a pet
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
      responses:
        '200':
          description: A pet
          content:
            application/json:
              schema:
                type: object
                required: [name]
                properties:
                  name: { type: string, examples: [Rex] }
                  mood: { type: string, enum: [calm, wild] }
    delete:
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
      responses:
        '204': { description: Gone }
`

const record = (path: string, status: number, body: unknown, pathTemplate?: string) =>
  JSON.stringify({
    request: {
      method: 'GET',
      host: 'pets.test',
      path,
      pathTemplate,
      headers: { authorization: 'Bearer hunter2hunter2' },
    },
    response: { status, contentType: 'application/json', body },
  })

/** A spec, and traffic that departs from it in four ways. */
export function writePets(folder: string) {
  const [spec, traffic] = [join(folder, 'pets.yaml'), join(folder, 'visits.ndjson')]
  writeFileSync(spec, PETS_SPEC)
  writeFileSync(
    traffic,
    [
      record('/v1/pets/1', 200, { name: 'Rex', mood: 'sleepy' }),
      record('/v1/pets/2', 200, { name: 'Tom', note: MARKUP }),
      record('/v1/pets/3', 404, { error: 'No such pet' }),
      record('/v1/nothing', 404, {}),
      record(`/v1/${MARKUP}`, 200, { ok: true }, `/v1/${MARKUP}`),
    ].join('\n'),
  )
  return { spec, traffic }
}
