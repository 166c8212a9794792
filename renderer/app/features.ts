import type { LucideIcon } from 'lucide-react'
import type { ComponentType } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import type { MenuCommand } from '../../shared/desktop'
import type { MenuItem } from '../ui/menu'

/** Something the user can do from anywhere: it is in the palette, and may have a menu entry and keys. */
export interface Command extends Omit<MenuCommand, 'menu'> {
  menu?: MenuCommand['menu']
  icon?: LucideIcon
  isAvailable?(): boolean
  run(): unknown
}

export type SessionView = ComponentType<{ session: SessionInfo }>

export interface SessionTab {
  id: string
  title: string
  icon: LucideIcon
  /** May be `lazy`. It mounts when first shown, and then keeps its state while the session is open. */
  View: SessionView
}

/** Functions that a feature provides to the layers below it, which may not import it. */
export interface Services {
  /** Imports traffic files and opens specs. */
  openFiles(locations: string[]): Promise<void>
  chooseAndOpenFiles(): Promise<void>
  openDemo(): Promise<void>
  /** Shows the connection dialog. Returns the new connection's name, or undefined if cancelled. */
  addConnection(): Promise<string | undefined>
}

/** What `FEATURE/feature.tsx` exports as `feature`: the places where it appears in the window. */
export interface Feature {
  /** Features appear in this order wherever several share a place. */
  order: number
  /** Runs once at launch. Keep it cheap. */
  start?(): void
  services?: Partial<Services>
  commands?: Command[]
  /** Further palette entries that depend on data, such as one for each session. */
  destinations?(): Command[]
  Sidebar?: ComponentType
  /** By `ScreenAddress.screen`. They may be `lazy`. */
  screens?: Record<string, ComponentType<{ id: string }>>
  /** A card under the drop area of the first screen. */
  invitation?: { title: string; text: string; icon: LucideIcon; run(): unknown }
  /** In the status bar. */
  Status?: ComponentType
  /** A part of the settings dialog. */
  Settings?: ComponentType
  sessionTabs?: SessionTab[]
  /** Buttons in a session's header. */
  SessionActions?: SessionView
  /** Under a session's header, above every tab. */
  SessionBanner?: SessionView
  /** Beside a session's name in the sidebar. */
  SessionBadge?: SessionView
  sessionMenu?(session: SessionInfo): MenuItem[]
}

let features: Feature[] = []

export function registerFeatures(found: Feature[]): void {
  features = found.toSorted((a, b) => a.order - b.order)
}

/** What the features put in one place, in order. */
export function contributions<Place extends keyof Feature>(place: Place): NonNullable<Feature[Place]>[] {
  return features.map((feature) => feature[place]).filter((item) => item !== undefined)
}

export function service<Name extends keyof Services>(name: Name): Services[Name] {
  const found = contributions('services').find((services) => name in services)?.[name]
  if (!found) throw new Error(`No feature provides the service ${name}.`)
  return found
}
