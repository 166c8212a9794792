import type { PickOptions } from './location-picker'

/** Lets the user choose a location on this computer or any connection. Returns undefined if they cancel. */
export async function pickLocation(options: PickOptions): Promise<string | undefined> {
  return (await import('./location-picker')).showLocationPicker(options)
}
