// Sends the requests that operations.js prepares.
import { scriptClient } from '../accuracy/clients.js'
import { API } from './gitea.js'
import { operations } from './operations.js'

const ROUNDS = 3
const FIRST_WORDS =
  'amber brisk calm dusty eager faint grand hazy icy jolly keen lucky misty noble odd pale'.split(' ')
const SECOND_WORDS =
  'anchor barge crane dinghy ferry galley hull jetty keel mast oar pier quay rudder sail tug winch'.split(' ')

/** A value that was read from an earlier response. It is sent as that value, and remembers where it came from. */
export class Taken {
  constructor(call, field) {
    Object.assign(this, { call, field })
    this.value = field.split('.').reduce((holder, key) => holder[key], call.response.body)
  }
  toJSON() {
    return this.value
  }
  toString() {
    return String(this.value)
  }
}

export class Driver {
  /** Those that `make` has sent, in order. */
  calls = []
  #shared = new Map()
  #names = 0
  #client

  constructor({ origin, authorization }) {
    this.#client = scriptClient(origin)
    this.#client.headers = { Authorization: authorization }
  }

  /** Calls every operation a few times, each round on things of its own. */
  async drive() {
    for (let round = 0; round < ROUNDS; round++) {
      this.#shared.clear()
      for (const operation of Object.keys(operations)) await this.reuse(operation)
    }
    return this.calls
  }

  prepare(operation) {
    return operations[operation](this)
  }

  send(operation, { path = {}, query = {}, body }) {
    const line = operation.replace(' ', ` ${API}`).replace(/\{(\w+)\}/g, (_hole, name) => path[name])
    const search = String(new URLSearchParams(query))
    return this.#client(search ? `${line}?${search}` : line, body)
  }

  make = async (operation) => {
    const request = await this.prepare(operation)
    const response = await this.send(operation, request)
    if (response.status >= 400)
      throw new Error(`${operation}: ${response.status} ${JSON.stringify(response.body)}`)
    const call = { operation, request, response, number: this.calls.length }
    this.calls.push(call)
    return (field) => new Taken(call, field)
  }

  reuse = async (operation) => {
    if (!this.#shared.has(operation)) this.#shared.set(operation, await this.make(operation))
    return this.#shared.get(operation)
  }

  name = () => {
    const count = this.#names++
    const lap = Math.floor(count / (FIRST_WORDS.length * SECOND_WORDS.length))
    return `${FIRST_WORDS[count % FIRST_WORDS.length]}-${SECOND_WORDS[count % SECOND_WORDS.length]}${lap || ''}`
  }
}
