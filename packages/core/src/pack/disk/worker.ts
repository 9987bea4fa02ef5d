import { parentPort } from 'node:worker_threads'
import { type Job, runJob, transfersOf } from './jobs.ts'

parentPort?.on('message', (job: Job) => {
  const outcome = runJob(job)
  parentPort?.postMessage(outcome, transfersOf(outcome))
})
