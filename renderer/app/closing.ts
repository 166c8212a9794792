const tasks = new Set<() => unknown>()

/** The desktop waits for `task` before the window closes. Returns a function that unregisters it. */
export function beforeClosing(task: () => unknown): () => void {
  tasks.add(task)
  return () => void tasks.delete(task)
}

export async function runClosingTasks(): Promise<void> {
  await Promise.allSettled([...tasks].map(async (task) => task()))
}
