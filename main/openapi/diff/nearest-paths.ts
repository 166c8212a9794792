import { entryOf } from '../../inference/collections'

/** A goal, and the shortest way to it: at each node, the index of the edge to take. Lower indexes win a tie. */
export interface Reached<Node> {
  goal: Node
  turns: number[]
}

type Edges<Node> = ReadonlyMap<Node, readonly Node[]>
type Found<Node> = Map<Node, Reached<Node>[]>

/**
 * For each root, the goals that it leads to, nearest first. Searching from each root is slow where many share one
 * web of nodes, and searching back from each goal where the web has many. So the two take turns, with a growing
 * allowance of steps, until one finishes.
 */
export function nearestPaths<Node>(
  roots: ReadonlySet<Node>,
  edgesOf: (node: Node) => readonly Node[],
  isGoal: (node: Node) => boolean,
): Found<Node> {
  const edges = new Map<Node, readonly Node[]>()
  const parents = new Map<Node, [parent: Node, turn: number][]>()
  const nodes = new Set(roots)
  for (const node of nodes) {
    edges.set(node, edgesOf(node))
    edges.get(node)!.forEach((next, turn) => {
      nodes.add(next)
      entryOf(parents, next, () => []).push([node, turn])
    })
  }
  const goals = new Set([...nodes].filter(isGoal))
  for (let allowance = 4 * nodes.size + 1; ; allowance *= 4) {
    const found = fromGoals(roots, goals, parents, allowance) ?? fromRoots(roots, goals, edges, allowance)
    if (found) return found
  }
}

function fromRoots<Node>(
  roots: ReadonlySet<Node>,
  goals: Set<Node>,
  edges: Edges<Node>,
  allowance: number,
): Found<Node> | undefined {
  const found: Found<Node> = new Map()
  for (const root of roots) {
    const cameFrom = new Map<Node, [Node, number] | undefined>([[root, undefined]])
    for (const node of cameFrom.keys()) {
      if ((allowance -= edges.get(node)!.length + 1) < 0) return undefined
      if (goals.has(node))
        entryOf(found, root, () => []).push({ goal: node, turns: turnsFrom(node, cameFrom).reverse() })
      edges.get(node)!.forEach((next, turn) => cameFrom.has(next) || cameFrom.set(next, [node, turn]))
    }
  }
  return found
}

function fromGoals<Node>(
  roots: ReadonlySet<Node>,
  goals: Set<Node>,
  parents: Map<Node, [Node, number][]>,
  allowance: number,
): Found<Node> | undefined {
  const found: Found<Node> = new Map()
  for (const goal of goals) {
    const goesTo = new Map<Node, [Node, number] | undefined>([[goal, undefined]])
    const distances = new Map([[goal, 0]])
    for (const [node, distance] of distances) {
      if ((allowance -= (parents.get(node)?.length ?? 0) + 1) < 0) return undefined
      if (roots.has(node)) entryOf(found, node, () => []).push({ goal, turns: turnsFrom(node, goesTo) })
      for (const [parent, turn] of parents.get(node) ?? []) {
        if (!distances.has(parent)) distances.set(parent, distance + 1)
        if (distances.get(parent) === distance + 1 && turn < (goesTo.get(parent)?.[1] ?? Infinity))
          goesTo.set(parent, [node, turn])
      }
    }
  }
  for (const list of found.values()) list.sort((a, b) => compareTurns(a.turns, b.turns))
  return found
}

function turnsFrom<Node>(start: Node, links: Map<Node, [Node, number] | undefined>): number[] {
  const turns: number[] = []
  for (let link = links.get(start); link; link = links.get(link[0])) turns.push(link[1])
  return turns
}

function compareTurns(a: number[], b: number[]): number {
  const fork = a.findIndex((turn, index) => turn !== b[index])
  return a.length - b.length || (fork < 0 ? 0 : a[fork]! - b[fork]!)
}
