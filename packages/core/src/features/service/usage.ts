import { readTallies } from '../../pins/tally.ts'
import { countByState, shownCopyState } from '../../pins/totals.ts'
import type { Context } from '../context.ts'
import { tokenIdOf } from './owners.ts'
import type { Usage } from './types.ts'

export async function readUsage(context: Context, owner: string | undefined): Promise<Usage> {
  const pins = await countByState(context, owner)
  const hasOwner = (owners: string[]): boolean => (owner === undefined ? owners.length > 0 : owners.includes(owner))
  const tallies = (await readTallies(context.ledger, owner)).filter((each) => each.isSized && hasOwner(each.owners))
  const providers = new Map(
    [...context.providers.keys()].map((provider) => [provider, { provider, copies: 0, bytes: 0 }]),
  )
  for (const { copies, roots, bytes } of tallies) {
    for (const copy of copies) {
      if (shownCopyState(context, copy) !== 'pinned' || (owner !== undefined && !hasOwner(copy.wantedBy))) continue
      const { provider } = copy
      const sum = providers.get(provider) ?? { copies: 0, bytes: 0 }
      providers.set(provider, { provider, copies: sum.copies + roots, bytes: sum.bytes + bytes })
    }
  }
  const bytes = (await chargedTo(context, owner)) ?? tallies.reduce((sum, tally) => sum + tally.bytes, 0)
  return { pins, bytes, providers: [...providers.values()] }
}

/** A token's bytes are those that it pays for. */
async function chargedTo({ ledger }: Context, owner: string | undefined): Promise<number | undefined> {
  const id = owner === undefined ? undefined : tokenIdOf(owner)
  if (id === undefined) return undefined
  return (await ledger.db.selectFrom('tokens').select('used').where('id', '=', id).executeTakeFirst())?.used ?? 0
}
