import type { PickOptions } from './location-picker'

/** Lets the user choose a location on this computer or any connection. Gives nothing if they cancel. */
export async function pickLocation(options: PickOptions): Promise<string | undefined> {
  return (await import('./location-picker')).showLocationPicker(options)
}
