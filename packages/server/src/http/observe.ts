import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { streamOf } from './http2.ts'
import type { Metrics } from './metrics.ts'

/** Stands for a reply that was never finished, as in nginx's logs. */
const brokenOff = 499
const polledRoutes = new Set(['/health', '/metrics'])

/** A link to a pin's content has a pass in its path, which an error may repeat. */
const withoutPass = (text: string | undefined): string | undefined =>
  text?.replace(/(\/dashboard\/view\/)[^/\s]+/, '$1-')

/** Counts and logs a request when it ends, however it ends, and holds a draining server until then. */
export function observe(
  context: ServerContext,
  metrics: Metrics,
  request: FastifyRequest,
  reply: FastifyReply,
  site: string | undefined,
): void {
  const started = performance.now()
  const release = context.activity.hold()
  const { socket } = request.raw
  const peer = socket.remoteAddress
  const stream = streamOf(request.raw)

  const ended = (): void => {
    reply.raw.off('close', ended)
    socket.off('close', ended)
    stream?.off('finish', ended).off('close', ended)
    release()
    const { method, caller, failure } = request
    const ms = Math.round((performance.now() - started) * 10) / 10
    const whole = reply.raw.writableFinished && reply.raw.headersSent && !stream?.aborted
    const status = whole ? reply.raw.statusCode : brokenOff
    const route = request.routeOptions.url ?? 'unknown'
    metrics.countRequest({ method, route, status }, ms)
    if (status === 200 && polledRoutes.has(route)) return

    const cutByFault = status === brokenOff && failure !== undefined && failure.code !== 'aborted'
    context.log(status >= 500 || cutByFault ? 'error' : 'info', 'request', {
      method,
      site,
      // The query is left out: people put tokens there.
      path: withoutPass(request.url.split('?', 1)[0]?.slice(0, 500)),
      status,
      ms,
      peer,
      owner: caller.owner,
      code: failure?.code,
      error: withoutPass(failure?.message),
      stack: failure?.code === 'internal' && failure.cause instanceof Error ? failure.cause.stack : undefined,
    })
  }
  if (stream) {
    // A stream stays open after its reply while a refused body still comes. That of a HEAD is finished from the start.
    if (request.method !== 'HEAD') stream.on('finish', ended)
    return void stream.on('close', ended)
  }
  reply.raw.on('close', ended)
  // A pipelined request that still waits its turn hears nothing when the connection goes.
  if (!reply.raw.socket) socket.setMaxListeners(0).on('close', ended)
}
