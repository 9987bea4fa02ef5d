import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { Claim } from '../context/memory.ts'
import { download } from './download.ts'
import { holdReply } from './hold-reply.ts'

const type = 'application/json; charset=utf-8'
const batchLength = 64 * 1024
const weightOfEntry = 1000

/** Answers with a document that is made whole, and may weigh megabytes. */
export async function sendWholeJson(
  context: ServerContext,
  reply: FastifyReply,
  make: () => Promise<unknown>,
): Promise<unknown> {
  const body = await context.activity.documentTurns(async () => Buffer.from(JSON.stringify(await make())))
  holdReply(context, reply, body.length)
  return reply.type(type).send(body)
}

/** The same for a change, which may give so many entries. It is refused before it is made, and never after. */
export async function sendChanged(
  context: ServerContext,
  reply: FastifyReply,
  entries: number,
  change: () => Promise<unknown>,
): Promise<unknown> {
  const body = await context.activity.documentTurns(async () => {
    const memory = new Claim()
    memory.add(entries * weightOfEntry)
    const changed = await change().finally(() => memory.release())
    const bytes = Buffer.from(JSON.stringify(changed))
    holdReply(context, reply, bytes.length, 'overdraw')
    return bytes
  })
  return reply.type(type).send(body)
}

/** Answers with a document that may be too long to hold. A long one is a download, and is made as fast as it is read. */
export async function sendLongJson(
  context: ServerContext,
  request: FastifyRequest,
  reply: FastifyReply,
  pieces: AsyncIterator<string>,
): Promise<unknown> {
  async function nextBatch(): Promise<string> {
    let text = ''
    while (text.length < batchLength) {
      const { done, value } = await pieces.next()
      if (done) break
      text += value
    }
    return text
  }
  const first = await nextBatch()
  if (first.length < batchLength) return reply.type(type).send(first)
  async function* body(): AsyncGenerator<Uint8Array> {
    for (let text = first; text !== ''; text = await nextBatch()) yield Buffer.from(text)
  }
  return download(context, request, reply, (sending) => sending.sendStream(200, { 'content-type': type }, body()))
}
