import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { toCarpinError } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../../context/context.ts'
import { idOf } from './common.ts'

/** Proxies close a connection that is silent for longer. */
const heartbeatMs = 15_000

const event = (name: string, data: unknown): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`

/** Sends a job as server-sent events until it ends, the client leaves or the server stops. */
export async function streamJob(
  context: ServerContext,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { pinner, activity, closing } = context
  const { owner } = request.caller
  const { id } = await pinner.jobs.get(owner, idOf(request))

  await activity.transfer('download', async (transfer) => {
    const stop = new AbortController()
    const end = (): void => stop.abort()
    const { signal } = stop
    for (const cause of [closing, transfer.signal]) cause.addEventListener('abort', end)
    const events = new PassThrough().on('close', end)
    if (closing.aborted || request.raw.socket.destroyed) end()
    const heartbeat = setInterval(() => events.write(':\n\n') && transfer.progressed(), heartbeatMs)
    reply.type('text/event-stream').header('cache-control', 'no-store').header('x-accel-buffering', 'no').send(events)
    try {
      for await (const job of pinner.jobs.watch(owner, id, { signal })) {
        if (!events.write(event('job', job))) await once(events, 'drain', { signal })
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
