import { parentPort } from 'node:worker_threads'
import { runTask, type Task, transfersOf } from './tasks.ts'

parentPort?.on('message', (task: Task) => {
  const outcome = runTask(task)
  parentPort?.postMessage(outcome, transfersOf(outcome))
})
