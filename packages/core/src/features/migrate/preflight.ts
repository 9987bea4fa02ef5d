// What is checked before any content moves.

import { checkCredentials } from '../../providers/calls.ts'
import { allEnded, withSignals } from '../../util/abort.ts'
import { parseCid } from '../../util/cid.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Item } from './records.ts'
import type { Request, Run } from './run.ts'
import { sizesOf, takingUploads } from './survey.ts'

/** A list may be mostly of content that is gone, and the rest is still worth saving. */
const samplesOf = { provider: 10, list: 100 }
const probesAtOnce = 25

export async function checkProviders(context: Context, { from, to }: Request, signal: AbortSignal): Promise<void> {
  const check = async (name: string): Promise<void> => {
    try {
      await context.calls.run(name, checkCredentials, {
        signal,
        onRetry: ({ message }) => context.notify({ level: 'info', message: `${message}; trying again` }),
      })
    } catch (thrown) {
      signal.throwIfAborted()
      const { code, message, hint, retryable } = toCarpinError(thrown)
      if (code === 'unsupported') return
      const role = name === from ? 'source' : 'target'
      throw new CarpinError(code, `Cannot use the ${role} ${name}: ${message}`, { hint, retryable, cause: thrown })
    }
  }
  await allEnded([...(from === undefined ? [] : [from]), ...to].map(check))
}

/** Throws unless a block of some pin can be read. One lost pin must not stop the rest, so it tries several. */
export async function checkReadable(run: Run, count: number): Promise<void> {
  const { context, request, items } = run
  const { from, source } = request
  if (source.kind === 'folder' || !(await needsSource(run))) return
  const samples: Item[] = []
  const wanted = Math.min(count, samplesOf[source.kind])
  for (let index = 0; index < wanted; index++) {
    for await (const item of items.read({ position: Math.floor((index * count) / wanted) })) samples.push(item)
  }

  const refusal = from === undefined ? undefined : await probeAll(run, samples, from)
  if (from !== undefined && !refusal) return
  const failure = await probeAll(run, samples, undefined)
  if (refusal && !failure) {
    context.notify({ level: 'warn', message: `${from} gives no blocks, so others are asked: ${oneLine(refusal)}` })
  }
  if (!failure) return
  for (const item of samples) await items.save({ ...item, state: 'failed' })
  const tried = count === 1 ? 'its pin' : `any of the ${samples.length} pins tried`
  const advice = `Check providers.${from}.gateway and its token, or name a gateway that has the content with --gateway.`
  throw new CarpinError(
    'unretrievable',
    `Cannot read the blocks of ${from ?? 'the list'}, for ${tried}. ${failure.message}`,
    {
      hint: from === undefined ? failure.hint : advice,
      retryable: failure.retryable,
    },
  )
}

const oneLine = ({ message }: Error): string => message.replaceAll('\n', '; ')

/** A source that has closed is no obstacle once all has been taken from it. */
async function needsSource(run: Run): Promise<boolean> {
  const { context, request, items, survey, signal } = run
  for await (const item of items.read()) {
    signal.throwIfAborted()
    for (const target of takingUploads(run, request.to, sizesOf(item))) {
      const has = await survey.has(target, item).catch(() => false)
      if (!has && !(await context.store.describe(item.root))?.stored) return true
    }
  }
  return false
}

/** Gives the first error if every probe failed, and leaves its own error on each item. */
async function probeAll(run: Run, samples: Item[], provider: string | undefined): Promise<CarpinError | undefined> {
  const found = new AbortController()
  let first: CarpinError | undefined
  await withSignals([run.signal, found.signal], (signal) =>
    eachAtOnce(samples, provider === undefined ? probesAtOnce : 1, async (item) => {
      try {
        signal.throwIfAborted()
        await run.context.retriever.probe(parseCid(item.cid), { provider, signal })
        found.abort()
      } catch (error) {
        first ??= toCarpinError(error)
        item.error = toCarpinError(error).message
      }
    }),
  )
  run.signal.throwIfAborted()
  return found.signal.aborted ? undefined : first
}
