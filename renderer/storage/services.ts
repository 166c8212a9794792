import type { ConnectionOptions } from '../../shared/calls/storage'
import type { ConnectionInfo, ConnectionType, Preset } from '../../shared/storage'

/** One entry of the form's first menu: a type, a preset of it, or an AWS profile. */
export interface Service extends Preset {
  type: ConnectionType
  /** A name to start the connection with. */
  name?: string
}

const PROFILE_TYPE = 's3'
/** The settings that an AWS profile supplies. */
export const SET_BY_PROFILE = ['access_key_id', 'secret_access_key', 'session_token']

export function servicesOf({ types, awsProfiles }: ConnectionOptions): Service[] {
  // Types with presets are the ones that most people come for.
  const services = types
    .toSorted((a, b) => (b.presets?.length ?? 0) - (a.presets?.length ?? 0) || rankOf(a) - rankOf(b))
    .flatMap(
      (type): Service[] =>
        type.presets?.map((preset) => ({ ...preset, type })) ?? [{ type, label: type.label, settings: {} }],
    )
  const type = types.find((each) => each.type === PROFILE_TYPE)!
  const profiles = awsProfiles.map(({ name, region, endpoint }) => ({
    type,
    label: `AWS profile “${name}”`,
    name,
    settings: { profile: name },
    placeholders: { ...(region && { region }), ...(endpoint && { endpoint }) },
  }))
  return [services[0]!, ...profiles, ...services.slice(1)]
}

/** Sorts backends that wrap other locations last. */
function rankOf({ fields }: ConnectionType): number {
  return fields.some(({ kind }) => kind === 'locations')
    ? 2
    : fields.some(({ kind }) => kind === 'folder')
      ? 1
      : 0
}

/** A saved connection does not remember its preset, and so is edited as its bare type. */
export function serviceFor(services: Service[], saved: ConnectionInfo | undefined): Service {
  const { type } = services.find((each) => each.type.type === saved?.type) ?? {}
  return type ? { type, label: type.label, settings: {} } : services[0]!
}
