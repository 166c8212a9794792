import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  anchorFor,
  EMPTY_SELECTION,
  reconcile,
  reconcileNonEmpty,
  selectRange,
  type SelectionState,
  type SelectMode,
} from './selection'

type State = SelectionState<string, string>
const KEYS = [...'abcdef']

function after(...clicks: [number, SelectMode][]) {
  return clicks.reduce<State>((state, [index, mode]) => {
    const anchor = anchorFor(state.cursor, index, mode)
    const range = KEYS.slice(Math.min(anchor, index), Math.max(anchor, index) + 1)
    return selectRange(
      state,
      { index, anchor, mode },
      range.map((key) => [key, key]),
    )
  }, EMPTY_SELECTION)
}
const selected = ({ selection }: State) => [...selection.keys()].join('')
const within = (state: State, keys: string) =>
  reconcile(state, new Map([...keys].map((key, at) => [key, at])), keys.length)

test('a plain click replaces the selection', () => {
  expect(selected(after([1, 'only'], [3, 'extend'], [4, 'only']))).toBe('e')
})

test('Shift selects from the anchor in either direction, with the cursor at the far end', () => {
  expect(selected(after([2, 'only'], [4, 'extend']))).toBe('cde')
  const upwards = after([2, 'only'], [4, 'extend'], [0, 'extend'])
  expect(selected(upwards)).toBe('abc')
  expect(upwards.cursor).toEqual({ index: 0, anchor: 2, key: 'a' })
})

test('without an anchor, Shift starts at the cursor, or else at the clicked row', () => {
  expect(anchorFor({ index: 1 }, 4, 'extend')).toBe(1)
  expect(selected(after([4, 'extend']))).toBe('e')
})

test('Ctrl adds or removes one row, and moves the anchor there', () => {
  expect(selected(after([0, 'only'], [3, 'toggle']))).toBe('ad')
  expect(selected(after([0, 'only'], [2, 'extend'], [1, 'toggle']))).toBe('ac')
  expect(selected(after([0, 'only'], [3, 'toggle'], [5, 'extend']))).toBe('def')
})

test('when the list changes, the cursor follows its row and removed rows are deselected', () => {
  const state = within(after([1, 'only'], [3, 'extend']), 'dxb')
  expect(selected(state)).toBe('bd')
  expect(state.cursor).toEqual({ index: 0, anchor: 0, key: 'd' })
  expect(within(after([1, 'only'], [3, 'extend']), 'abcd').cursor?.anchor).toBe(1)
})

test('a cursor whose row is gone keeps its position, as far as the list reaches', () => {
  expect(within(after([1, 'only']), 'acd').cursor?.index).toBe(1)
  expect(within(after([5, 'only']), 'ab').cursor?.index).toBe(1)
  expect(within(after([5, 'only']), '').cursor).toBeUndefined()
})

test('a list that always has a selection falls back to the row at the cursor', () => {
  expect(selected(reconcileNonEmpty(EMPTY_SELECTION, KEYS))).toBe('a')
  expect(selected(reconcileNonEmpty(after([1, 'only']), [...'acd']))).toBe('c')
  expect(selected(reconcileNonEmpty(after([1, 'only']), []))).toBe('')
})

test('after any clicks and any change, such a list selects only rows that it has', () => {
  const click = fc.tuple(fc.nat(KEYS.length - 1), fc.constantFrom<SelectMode>('only', 'extend', 'toggle'))
  fc.assert(
    fc.property(fc.array(click), fc.shuffledSubarray(KEYS, { minLength: 1 }), (clicks, keys) => {
      const { selection, cursor } = reconcileNonEmpty(after(...clicks), keys)
      expect(selection.size).toBeGreaterThan(0)
      expect(keys).toEqual(expect.arrayContaining([...selection.keys()]))
      expect([keys[cursor!.index!], keys[cursor!.anchor!]]).not.toContain(undefined)
    }),
    { seed: 1 },
  )
})
