import type { FastifyReply } from 'fastify'
import { longestTimer } from '../context/activity.ts'
import type { ServerContext } from '../context/context.ts'
import { alwaysGranted, Claim, weightOfReply } from '../context/memory.ts'
import { breakOff } from '../http/http2.ts'

/** A body that is sent whole stays in memory until its client has read it, or stalls. Throws `busy` if there is none. */
export function holdReply({ settings }: ServerContext, { raw, request }: FastifyReply, bytes: number): void {
  const { socket } = request.raw
  if (bytes <= alwaysGranted || request.method === 'HEAD' || socket.destroyed) return
  const memory = new Claim()
  const release = (): void => {
    memory.release()
    socket.off('close', release)
  }
  try {
    memory.add(weightOfReply(bytes))
  } catch (error) {
    memory.release()
    throw error
  }
  raw.once('close', release)
  // A reply that waits behind another on its connection is not told when that closes.
  socket.on('close', release)
  raw.setTimeout(Math.min(settings.limits.downloadTimeout, longestTimer), () => breakOff(request.raw, raw))
}
