import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import type { Job } from '@carpin/core'
import { toCarpinError } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../../context/context.ts'
import { idOf } from './common.ts'

/** Proxies close a connection that is silent for longer. */
const heartbeatMs = 15_000
/** Its rows, its items, the text that the next is compared with, and the event as text and as bytes on their way. */
const copiesOfJob = 8

const event = (name: string, data: unknown): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`

/** Sends a job as server-sent events until it ends, the client leaves or the server stops. */
export async function streamJob(
  context: ServerContext,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { pinner, activity, closing } = context
  const { owner } = request.caller
  const id = idOf(request)

  await activity.transfer('download', async (transfer) => {
    let longest = 0
    function jobEvent(job: Job): string {
      const text = event('job', job)
      transfer.memory.add(copiesOfJob * Math.max(0, text.length - longest))
      longest = Math.max(longest, text.length)
      return text
    }
    // Before the headers, so that a missing job or a lack of memory has a status of its own.
    await activity.documentTurns(async () => void jobEvent(await pinner.jobs.get(owner, id)))
    const stop = new AbortController()
    const end = (): void => stop.abort()
    const { signal } = stop
    for (const cause of [closing, transfer.signal]) cause.addEventListener('abort', end)
    const events = new PassThrough().on('close', end)
    if (closing.aborted || transfer.signal.aborted || request.raw.socket.destroyed) end()
    const heartbeat = setInterval(() => events.write(':\n\n') && transfer.progressed(), heartbeatMs)
    reply.type('text/event-stream').header('cache-control', 'no-store').header('x-accel-buffering', 'no').send(events)
    try {
      for await (const job of pinner.jobs.watch(owner, id, { signal })) {
        if (!events.write(jobEvent(job))) await once(events, 'drain', { signal })
        transfer.progressed()
      }
    } catch (thrown) {
      if (signal.aborted) return
      request.failure = toCarpinError(thrown)
      const { code, message } = request.failure
      events.write(event('error', { code, error: code === 'internal' ? "See the server's log" : message }))
    } finally {
      closing.removeEventListener('abort', end)
      clearInterval(heartbeat)
      events.end()
    }
  })
  return reply
}
