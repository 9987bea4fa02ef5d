// The work that a thread can be given. It uses synchronous calls, which cost a fraction of the asynchronous ones.
import type { Failure } from './failure.ts'
import { type ListJob, type ListResult, runListJob } from './list-job.ts'
import { type ReadJob, type ReadResult, runReadJob } from './read-job.ts'
import { runStatJob, type StatJob, type StatResult } from './stat-job.ts'

export type Job = ListJob | StatJob | ReadJob
export type ResultOf<J extends Job> = { list: ListResult; stat: StatResult; read: ReadResult }[J['kind']]
export type Outcome = ResultOf<Job> | { failure: Failure }

export function runJob(job: Job): Outcome {
  if (job.kind === 'list') return runListJob(job)
  return job.kind === 'stat' ? runStatJob(job) : runReadJob(job)
}

/** Content moves between threads and is never copied. */
export function transfersOf(message: Job | Outcome): ArrayBuffer[] {
  return 'blocks' in message && message.blocks ? [message.blocks] : []
}
