// How much each clue counts, in rough log-odds. A sum above 0 makes a parameter.

/** No other evidence outweighs it: for a user's correction, or a template given by the source. */
export const DECISIVE = 1000
/** With this score, a segment's verdict is safe to build on. */
export const SURE = 1.5
/** A clue of this weight shows by itself that the API takes the segment for a name. */
export const SHOWN = 4
/** Most segments that are spelled as words are literals. */
export const PRIOR = -2

/** The characters of a segment. */
export const SPELLING = {
  version: -8,
  secret: 10,
  id: 10,
  localeWithRegion: 5,
  locale: 1.5,
  procedure: -3,
  oddCharacters: 5,
  digits: 3,
  oneDigit: 1.8,
} as const

/** A way of spelling that the API's fixed names do not use. */
export const ODD_STYLE = {
  capital: 3,
  allCapitals: 1,
  camelCase: 1.5,
  dot: 2.5,
  sigil: 2,
  underscore: 0.7,
  hyphen: 0.7,
} as const

/** The words of a segment. */
export const WORDS = {
  singleLetter: -1,
  madeUpPhrase: 2.5,
  madeUp: 1.5,
  unpronounceable: 2.5,
  writtenSelector: -1.5,
  selector: -3,
  commonWords: -1,
  commonWord: -1.5,
  usedByApi: -0.5,
  unknown: 0.7,
  knownPlural: -1.5,
  unknownPlural: -0.7,
  action: -1.5,
} as const

/** Whether it came from the API. An echo is a field of a body that repeats it. */
export const ORIGIN = {
  strayEcho: 1.5,
  tellingEcho: 9,
  identifierEcho: 6,
  distantIdentifierEcho: 3,
  memberEcho: 3.5,
  plainEcho: 1.5,
  listedKey: 5,
  member: 3.5,
  joinedName: 4,
  sentAsName: 3,
  identifier: 1.5,
  noEcho: -1,
} as const

/** What stands before and after it. */
export const POSITION = {
  afterNamedCollection: 0.8,
  afterNamedThing: 1.6,
  first: -2,
  afterCollection: 1.2,
  betweenCollections: 1.2,
  beforeOneCollection: 0.4,
  afterParameter: -1.5,
  onlyGroups: -1.5,
  beforeVersion: -6,
  beforeIds: -1.5,
} as const

/** How it is called, and how the API answers. */
export const BEHAVIOUR = {
  list: -2,
  onlyPosted: -1.5,
  changedAsMember: 1,
  uploadedFile: 5,
  unknownMember: 2,
  unknown: 0.5,
  itemOfList: 2,
} as const

/** How it compares with the other segments in its place. */
export const SIBLINGS = {
  otherShape: -3,
  aloneWithoutEcho: -1,
  sameList: 4,
  sameShape: 3,
  samePathsBelow: 2.5,
  leadsOnAlike: 1.5,
  alonePosted: -1.5,
  notFoundAlike: 2,
  besideIds: -1,
  mostBesideNames: 3,
  amongMostlyNames: 0.5,
  commonWordBesideNames: 1,
  sameEchoField: 2.5,
  otherShapesBelow: -4,
  mostDoublingsAlike: 3,
  eachDoublingAlike: 1.2,
  eachDoublingOfFewAlike: 0.6,
  subtreesAlike: 2,
  eachUnlikeValue: -4,
  besideLiterals: -1.5,
} as const

/** What the same text is in other paths. */
export const ELSEWHERE = {
  sameValues: 5,
  valueAfterVerb: 5,
  value: 2,
  otherPrefixes: 2,
  literal: -1.5,
  valuesFollow: -2.5,
  collectionTakesNames: 1.2,
} as const

/** All that lies below a segment. */
export const SUBTREE = {
  eachDoubling: 3,
  mostForTwins: 7,
  eachDoublingOfOwn: -1.1,
  mostForOwn: -2.5,
  /** The cost is multiplied by this where the other values have operations too, and share none. */
  nothingSharedFactor: 2.5,
} as const

/** Whether a parameter that spans segments begins at a place. */
export const SPAN = {
  prior: -4.5,
  echo: 6,
  echoAtSeveralDepths: 9,
  joinedValues: -4,
  valuesElsewhere: 8,
  someValuesElsewhere: 5,
  listedFolder: 5,
  sharedTail: 2,
  sharedTails: 3.5,
  listed: 2.5,
  alikeAtTwoDepths: 2.5,
  alikeAtManyDepths: 4,
  sameSuffix: 3,
  writtenAtSeveralDepths: 1.5,
  files: 4,
  uncommonWords: 1,
  commonWords: -2,
  atStart: -2.5,
  commonStart: -4.5,
  commonStarts: -2,
  firstPieceApart: -3,
  beginsElsewhere: -20,
  eachUnlikeAnswer: -2,
  /** What a single segment gains from standing where such a parameter begins. */
  besideLongValues: 4,
} as const
