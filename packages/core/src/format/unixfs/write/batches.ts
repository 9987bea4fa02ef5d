import type { DagNode } from './nodes.ts'

/** A node that the walk reaches, or the end of the latest branch. */
export type Step = DagNode | 'leave'

// Large enough to hide the cost of a message to a worker, and small enough to take only a few milliseconds.
export const batchBytes = 2 * 1024 * 1024
export const batchSteps = 512

/** Walks a plan depth first, parents before children, in batches. */
export function* batchesOf(root: DagNode): Generator<Step[], void> {
  const pending: Step[] = [root]
  let batch: Step[] = []
  let bytes = 0
  for (let step = pending.pop(); step; step = pending.pop()) {
    batch.push(step)
    if (step !== 'leave' && step.kind === 'leaf') bytes += step.size
    else if (step !== 'leave' && step.kind === 'branch') {
      pending.push('leave')
      const children = step.children()
      for (let index = children.length - 1; index >= 0; index--) pending.push(children[index] as DagNode)
    }
    if (bytes >= batchBytes || batch.length >= batchSteps) {
      yield batch
      batch = []
      bytes = 0
    }
  }
  if (batch.length > 0) yield batch
}
