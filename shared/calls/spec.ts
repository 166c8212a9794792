import { z } from 'zod'
import type { Clash } from '../merge/text-types'
import type { PlacedProblem } from '../spec-problems'
import { call } from './define'
import { sessionRef, type SessionInfo } from './sessions'

/** The most characters that the editor takes. */
export const LONGEST_SPEC = 50_000_000

const text = z.string().max(LONGEST_SPEC)
const location = z.string().min(1)
const format = z.enum(['yaml', 'json'])
const version = z.enum(['3.0', '3.1', '3.2'])
const keys = z.array(z.string()).max(500)
const choices = z.record(z.string(), z.enum(['ours', 'theirs']))
/** What the user's text is merged with. */
const mergeSource = z.enum(['traffic', 'file'])
/** The call fails if the text has changed since this revision. */
const revisionRef = sessionRef.extend({ revision: z.int() })

/** Another file of a description that is split over several: a part. Without it, a call is about the main file. */
const inPart = { file: location.optional() }

export type SpecFormat = z.infer<typeof format>
export type SpecVersion = z.infer<typeof version>
export type MergeSource = z.infer<typeof mergeSource>

export interface FileStatus {
  location: string
  isSaved: boolean
  outside?: 'changed' | 'missing'
}

export interface SpecStatus {
  /** Rises with each change of the text, or of that of a part. */
  revision: number
  format: SpecFormat
  version: SpecVersion
  /** Swagger 2.0 is only edited as text, and `version` does not apply to it. */
  isSwagger?: boolean
  /** False while the text is just what traffic gives. */
  isEdited: boolean
  clashCount: number
  /** Why new traffic has not been merged. */
  waiting?: string
  /** The file that was just opened is not Unicode, and was read as Windows-1252. */
  isEncodingGuessed?: boolean
  /** The last revision that traffic made while the engine has been running. */
  learntAt?: number
  /** Going back to an earlier text took out what traffic had added, and `spec:relearn` has yet to decide on it. */
  hasGoneBack: boolean
  /** The file that the description was opened from or saved to. */
  file?: FileStatus
  /** The other files that it is split over. */
  parts: FileStatus[]
}

export interface SpecState extends SpecStatus {
  /** Its lines end in `\n`. Left out if the caller has this revision already. */
  text?: string
  /** Those that `spec:getParts` asked for, by location. */
  partTexts?: Record<string, string>
  /** Of those among them whose last change is from traffic, and unsaved. */
  partsBeforeTraffic?: Record<string, string>
}

export interface SpecPlace {
  /** Absent for the text in the editor. */
  file?: string
  line: number
  column: number
}

export interface OutlineItem {
  group: string
  label: string
  method?: string
  summary?: string
  path: string[]
  place: SpecPlace
}

export interface SpecCheck {
  revision: number
  /** False for broken YAML or JSON. The outline is then that of the last text that could be read. */
  isReadable: boolean
  /** The first ones. `file` is absent for the text in the editor. */
  problems: PlacedProblem[]
  errorCount: number
  warningCount: number
  outline: OutlineItem[]
  /** Web addresses that it refers to, and that the user has not asked to fetch. */
  unfetched: string[]
  /** Whether it refers to files beside it. */
  isSplit?: boolean
}

export interface Suggestion {
  text: string
  /** For a key: what follows it. */
  takes?: 'value' | 'map' | 'list'
  /** For a value: it is no string. */
  isLiteral?: boolean
  isRequired?: boolean
  detail?: string
  /** Markdown. */
  help?: string
}

/** `file` is the part that it is in. */
export type SpecClash = Clash & { file?: string }

export interface SpecMerge {
  revision: number
  /** The part that the three texts are of. */
  file?: string
  ours: string
  theirs: string
  merged: string
  /** With traffic, those of all files. */
  clashes: SpecClash[]
}

/** A change to another file of a description that is split over several. */
export interface PartChange {
  file: string
  was: string
  text: string
}

export interface EarlierVersion {
  id: number
  /** ISO 8601. */
  savedAt: string
  label: string
}

const target = { format: format.optional(), version: version.optional() }

export const specCalls = {
  /** First merges any new traffic. */
  'spec:get': call(sessionRef.extend({ known: z.int().optional() })).returns<SpecState>(),
  /** The texts of the main file and of these parts, all of one revision. */
  'spec:getParts': call(sessionRef.extend({ files: z.array(location) })).returns<SpecState>(),
  /** If the text has changed since `revision`, nothing is written, and the answer has the present text. */
  'spec:write': call(revisionRef.extend({ text, ...inPart })).returns<SpecState>(),
  /**
   * For text that was typed but could not be stored at the time. If the text has changed since `revision`,
   * it is kept among the earlier versions instead, and the answer is false.
   */
  'spec:recover': call(revisionRef.extend({ text, ...inPart })).returns<boolean>(),
  /** With `unlink`, the result is no longer saved to the linked file. */
  'spec:discardEdits': call(sessionRef.extend({ unlink: z.boolean().optional() })).returns<SpecState>(),

  'spec:check': call(sessionRef.extend({ fetchRemote: z.boolean().optional() })).returns<SpecCheck>(),
  /** JSON of the last text that could be read. Of a large document, only what is at `path`, or else its first paths. */
  'spec:preview': call(sessionRef.extend({ path: keys.optional() })).returns<string | null>(),
  'spec:suggest': call(sessionRef.extend({ path: keys, role: z.enum(['key', 'value']), ...inPart })).returns<
    Suggestion[]
  >(),
  /** Markdown on the field at `path`. */
  'spec:explain': call(sessionRef.extend({ path: keys, ...inPart })).returns<string | null>(),
  'spec:locate': call(
    sessionRef.extend({
      path: keys.optional(),
      operation: z.object({ method: z.string(), path: z.string() }).optional(),
      reference: z.string().optional(),
      ...inPart,
    }),
  ).returns<SpecPlace>(),

  'spec:renamable': call(revisionRef.extend({ offset: z.int() })).returns<{ what: string; name: string }>(),
  /** Like converting and merging, it runs as a job whose subject is `spec:` and the session, and can be cancelled. */
  'spec:rename': call(
    revisionRef.extend({ offset: z.int(), name: z.string().max(1000) }),
  ).returns<SpecState>(),
  /** What `spec:convert` would lose. */
  'spec:conversionWarnings': call(sessionRef.extend(target)).returns<string[]>(),
  'spec:convert': call(revisionRef.extend(target)).returns<SpecState>(),

  'spec:tryMerge': call(sessionRef.extend({ source: mergeSource, choices, ...inPart })).returns<SpecMerge>(),
  'spec:merge': call(revisionRef.extend({ source: mergeSource, choices, ...inPart })).returns<SpecState>(),

  /** Newest first. */
  'spec:versions': call(sessionRef.extend(inPart)).returns<EarlierVersion[]>(),
  'spec:versionText': call(sessionRef.extend({ id: z.int() })).returns<string>(),
  'spec:restore': call(sessionRef.extend({ id: z.int() })).returns<SpecState>(),
  /** Lets the next merge add again what going back has `undone`, `all` that the text lacks, or `nothing`. */
  'spec:relearn': call(
    sessionRef.extend({ what: z.enum(['undone', 'all', 'nothing']) }),
  ).returns<SpecState>(),

  /** Whether a file starts like an OpenAPI description. */
  'spec:recognise': call(z.object({ location })).returns<boolean>(),
  /** With `link`, the file is watched and saved to. A session that is linked to it already is used again. */
  'spec:open': call(z.object({ location, link: z.boolean() })).returns<SessionInfo>(),
  /** Writes the linked file and the parts that have changed, unless one of them has been changed from outside. */
  'spec:save': call(sessionRef).returns<SpecState>(),
  /** In the format that the name asks for. Only a file in the editor's format is linked. */
  'spec:saveAs': call(sessionRef.extend({ location, link: z.boolean() })).returns<SpecState>(),
  /** Looks at the linked file and the parts, the `open` ones first. A change is taken over where nothing is unsaved. */
  'spec:watchFile': call(sessionRef.extend({ open: z.array(location).optional() })).returns<void>(),
  /** Settles a change from outside by taking one side whole. Nothing is written to the file. */
  'spec:settleFile': call(
    sessionRef.extend({ keep: z.enum(['ours', 'theirs']), ...inPart }),
  ).returns<SpecState>(),
  /** A part as it is in its file. */
  'spec:readPart': call(sessionRef.extend({ file: location })).returns<string>(),
  /** What the session's traffic would add to those files. Nothing is written. */
  'spec:partNews': call(sessionRef).returns<PartChange[]>(),
  /** What has changed in the file since it held `was` is merged in. A clash with `text` fails the call. */
  'spec:writePart': call(sessionRef.extend({ file: location, was: text, text })).returns<void>(),
}

export interface SpecEvents {
  /** The text or status of a session's description changed. New traffic is merged only when it is next asked for. */
  'spec:changed': { sessionId: string }
}
