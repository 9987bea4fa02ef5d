// A key that was left out by mistake would hand the content to everyone, and that cannot be taken back.
import { tryParseAddress } from '../../format/address.ts'
import { lastVersionOf } from '../../pins/named.ts'
import type { PinOptions } from '../../pins/types.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { findRecord } from '../publish/records.ts'

async function wasEncryptedHere({ ledger }: Context, text: string | undefined): Promise<boolean> {
  const root = tryParseAddress(text ?? '')?.root
  if (!root) return false
  // A name holds the CIDv1, however the pin spells it.
  const spellings = [root.toV1(), ...(root.code === 0x70 && root.multihash.code === 0x12 ? [root.toV0()] : [])]
  const query = ledger.db.selectFrom('encryptions').select('cid').where('cid', 'in', spellings.map(String))
  return (await query.executeTakeFirst()) !== undefined
}

/** Refuses clear content that would take the place of a ciphertext, as a version or behind a name. */
export async function refuseForgottenKey(context: Context, { name, publish = [] }: PinOptions): Promise<void> {
  const refusal = (what: string): CarpinError =>
    new CarpinError('invalid_argument', `${what} is encrypted, and this one would be sent in the clear`, {
      hint: 'Add --encrypt-to or --passphrase. To make it public, pin it once without --keep and --publish, and move any name with "carpin publish CID --to NAME".',
    })
  if (name && (await wasEncryptedHere(context, await lastVersionOf(context, name)))) {
    throw refusal(`The last version of ${JSON.stringify(name)}`)
  }
  for (const label of [publish].flat()) {
    const record = await findRecord(context.ledger.db, label)
    if (await wasEncryptedHere(context, record?.value)) throw refusal(`The version that ${label} points to`)
  }
}
