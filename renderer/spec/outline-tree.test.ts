import { expect, test } from 'vitest'
import { visibleRows } from '../ui/tree'
import { branchesAbove, matchingItems, outlineTree } from './outline-tree'

const place = { line: 1, column: 1 }
const items = [
  ...['GET /v1/pets/{id}/toys', 'GET /v1/pets', 'POST /v1/pets', 'GET /v1/shop/hours', 'GET /'].map(
    (line) => {
      const [method, label] = line.split(' ')
      return { group: 'Operations', method, label, path: ['paths', label, method], place }
    },
  ),
  { group: 'Schemas', label: 'Pet', path: ['components', 'schemas', 'Pet'], place },
]
const drawn = (shown, isExpanded = (_node) => true) =>
  visibleRows(outlineTree(shown), isExpanded).map(
    ({ node, level }) => ' '.repeat(level - 1) + [node.item?.method, node.label].filter(Boolean).join(' '),
  )

test('paths branch where they part, and a lone operation has one row', () => {
  expect(drawn(items)).toEqual([
    'Operations',
    ' /v1',
    '  /pets',
    '   GET',
    '   POST',
    '   GET /{id}/toys',
    '  GET /shop/hours',
    ' GET /',
    'Schemas',
    ' Pet',
  ])
  expect(drawn(matchingItems(items, 'TOYS get'))).toEqual(['Operations', ' GET /v1/pets/{id}/toys'])
})

test.each(items)('expanding the branches above $label shows it', (item) => {
  const rows = visibleRows(outlineTree(items), ({ id }) => branchesAbove(item).includes(id))
  expect(rows.map(({ node }) => node.item)).toContain(item)
})
