import { plural } from '../../../shared/format'
import { otherSide, type Conflict, type Side, type Sides } from '../../../shared/sync'
import { renamedSide } from '../../../shared/sync-rules'
import type { Verdict } from './drafts'

/** The side whose item is the file, in a conflict where the other has a folder or nothing. */
function fileSide({ left }: Conflict): Side {
  return left.item && left.item.filesInFolder === undefined ? 'left' : 'right'
}

export function explainConflict(conflict: Conflict, names: Sides<string>): string {
  const own = fileSide(conflict)
  const [here, there] = [names[own], names[otherSide(own)]]
  if (conflict.kind === 'edit-and-delete') {
    return `Since the last sync, this file was edited in ${here} but deleted or moved in ${there}. The edit is safe until you choose.`
  }
  if (conflict.kind === 'file-and-folder') {
    const count = plural(conflict[otherSide(own)].item!.filesInFolder!, 'file')
    return `This name is a file in ${here}, but a folder with ${count} in ${there}. One name cannot be both.`
  }
  if (conflict.areTwins)
    return 'These are two files whose names look alike, and differ only in how Unicode spells them.'
  return conflict.left.change === 'created'
    ? 'Each side has its own file of this name, and they have never been synced.'
    : 'Both sides have changed this file since the last sync.'
}

/** A few words for a button or a badge. */
export function nameVerdict(conflict: Conflict, verdict: Verdict, names: Sides<string>): string {
  if (verdict !== 'left' && verdict !== 'right')
    return { both: 'Keep both', merged: 'Use result', skip: 'Skip' }[verdict]
  const isFile = verdict === fileSide(conflict)
  if (conflict.kind === 'edit-and-delete') return isFile ? 'Keep the edit' : 'Delete it'
  if (conflict.kind === 'file-and-folder') return isFile ? 'Keep the file' : 'Keep the folder'
  return `Keep ${names[verdict]}`
}

/** What applying will do. */
export function explainVerdict(conflict: Conflict, verdict: Verdict, names: Sides<string>): string {
  if (verdict === 'skip') return 'Both sides stay as they are, and you are asked again later.'
  if (verdict === 'merged') return 'The result is written to both sides.'
  if (verdict === 'both' && conflict.areTwins)
    return 'One of them gets “.conflict” and the date in its name, and each side gets both.'
  if (verdict === 'both')
    return `The file from ${names[renamedSide(conflict)]} gets “.conflict” and the date in its name, and each side gets both.`
  const [winner, loser] = [names[verdict], names[otherSide(verdict)]]
  const isFile = verdict === fileSide(conflict)
  if (conflict.kind === 'edit-and-delete')
    return isFile
      ? `The edited file is copied back to ${loser}.`
      : `The edited file is deleted from ${loser} too.`
  if (conflict.kind === 'file-and-folder') {
    return isFile
      ? `The folder in ${loser} is deleted with its files, and the file takes its place.`
      : `The file in ${loser} is deleted, and the folder takes its place.`
  }
  return `The version in ${winner} replaces the one in ${loser}.`
}
