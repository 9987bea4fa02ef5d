import { randomUUID } from 'node:crypto'
import { checkCredentials, findProvider, givesBlocks } from '../providers/calls.ts'
import { impatientPolicy } from '../providers/policy.ts'
import { staticHostOf } from '../providers/static-host.ts'
import { parseCid } from '../util/cid.ts'
import { CarpinError, hasCode, toCarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import type { CallOptions } from '../util/progress.ts'
import { pinContent } from './add.ts'
import type { PinsContext } from './context.ts'
import type { ProviderCheck } from './types.ts'

type Step = ProviderCheck['steps'][number]

export async function checkProvider(
  context: PinsContext,
  name: string,
  options: CallOptions & { roundTrip?: boolean | undefined },
): Promise<ProviderCheck> {
  const host = staticHostOf(findProvider(context.providers, name))
  const steps: Step[] = []
  const step = async (step: Step['step'], work: () => Promise<unknown>): Promise<boolean> => {
    try {
      await work()
      steps.push({ step, outcome: 'ok' })
      return true
    } catch (thrown) {
      options.signal?.throwIfAborted()
      const { code, message, hint } = toCarpinError(thrown)
      steps.push({
        step,
        outcome: code === 'unsupported' ? 'skipped' : 'failed',
        detail: [message.replaceAll('\n', '; '), hint].filter(Boolean).join('. '),
      })
      return false
    }
  }
  const works = await step('credentials', () =>
    context.calls.run(name, checkCredentials, { signal: options.signal, policy: impatientPolicy }),
  )
  if (works && options.roundTrip) await roundTrip(context, name, options, step)
  // Where nothing was sent, clearing the ledger proves nothing of the provider.
  const [, pin, unpin] = steps
  if (pin?.outcome === 'skipped' && unpin?.outcome === 'ok') unpin.outcome = 'skipped'
  if (works && host?.publicUrl) {
    const asking = { signal: options.signal, policy: impatientPolicy }
    await step('public', () => context.calls.run(name, (_, call) => host.checkPublicUrl(call), asking))
  }
  return { name, ok: steps.every(({ outcome }) => outcome !== 'failed'), steps }
}

/** Goes the way that real content does. The bytes are new each time, so nobody else can already have them. */
async function roundTrip(
  context: PinsContext,
  name: string,
  { signal, onProgress }: CallOptions,
  step: (step: Step['step'], work: () => Promise<unknown>) => Promise<boolean>,
): Promise<void> {
  const bytes = new TextEncoder().encode(`carpin round trip ${randomUUID()}\n`)
  const want = { name: 'carpin round trip', to: [name], signal, onProgress }
  const { id, cid } = await pinContent(context, bytes, { ...want, wait: false })
  try {
    const isPinned = await step('pin', async () => {
      const [copy] = (await context.pins.settle(id, want)).copies
      if (copy?.state !== 'pinned')
        throw new CarpinError(copy?.errorCode ?? 'remote_error', copy?.error ?? 'It was not confirmed')
    })
    if (isPinned) await step('read', () => readBack(context, name, cid, signal))
  } finally {
    await step('unpin', async () => {
      const { copies } = await context.pins.drop([id], { explicit: true, signal })
      const stuck = copies.find(({ outcome }) => outcome === 'removing')
      if (stuck)
        throw new CarpinError('remote_error', stuck.error ?? 'It was not removed', {
          hint: `Run ${carpinCommand('unpin', cid, '--from', name)} later`,
        })
    })
  }
}

async function readBack(
  context: PinsContext,
  name: string,
  cid: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const hint = `To read from it, set providers.${name}.gateway to a gateway that serves what it holds.`
  if (!givesBlocks(findProvider(context.providers, name))) {
    throw new CarpinError('unsupported', `${name} has no gateway and cannot export`, { hint })
  }
  try {
    await context.retriever.probe(parseCid(cid), { provider: name, signal })
  } catch (error) {
    // A read's own hint is to ask elsewhere, which a check does not do.
    throw hasCode(error, 'unretrievable') ? new CarpinError(error.code, error.message, { hint }) : error
  }
}
