import { impatientPolicy, policyFrom } from '../../providers/policy.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Publisher, Publishing } from './publisher.ts'
import { findRecord } from './records.ts'
import type { PublishContext, PublisherConfig } from './settings.ts'

export function configOf({ options: { publishers = {} } }: PublishContext, label: string): PublisherConfig {
  const config = Object.hasOwn(publishers, label) ? publishers[label] : undefined
  if (config) return config
  const labels = Object.keys(publishers).join(', ')
  throw new CarpinError('invalid_argument', `There is no publisher named ${JSON.stringify(label)}`, {
    hint: labels
      ? `The publishers are: ${labels}.`
      : 'Add one to the configuration, such as "publishers: { live: { type: ipns } }".',
  })
}

/** Loads its type's code, and contacts nobody. */
export async function openPublisher(
  { context, names }: Publishing,
  label: string,
  { isWriting = false, isImpatient = false } = {},
): Promise<Publisher> {
  const config = configOf(context, label)
  // The configuration's loader leaves this where a variable is unset.
  if ('problem' in config && config.problem instanceof CarpinError) throw config.problem
  const policy = isImpatient ? impatientPolicy : policyFrom(context.options)
  const parts = { context, label, known: await findRecord(context.ledger.db, label), isWriting, policy }
  if (config.type === 'ipns') return (await import('./ipns.ts')).openIpns({ ...parts, config })
  const { openEns, openDnslink } = await import('./by-hand.ts')
  if (config.type === 'ens') return openEns({ ...parts, config }, names)
  if (!config.cloudflare) return openDnslink({ ...parts, config }, names)
  return (await import('./cloudflare.ts')).openCloudflare({ ...parts, config }, config.cloudflare)
}
