// A pass reads one pin's content for a short while. It stands in a link, where a browser can send no token and the
// content's own scripts can read it, so it must be good for nothing that those scripts do not have already.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { findPin } from '../../pins/queries.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { loadServiceKey } from './key.ts'
import { activeTokenOf } from './owners.ts'
import { countRequest } from './rate.ts'

const hourMs = 3_600_000

export interface Passes {
  /** It lasts from one to two hours, and is the same all through an hour so that a link stays as it is. */
  issue(pinId: string, holder: string): Promise<string>
  /** Counts a request against its holder's rate, and gives the pin's CID. It ends with the pin, and with the holder's token. */
  redeem(pass: string): Promise<string>
}

function refused(): CarpinError {
  return new CarpinError('unauthorized', 'This link has expired, or is not valid', {
    hint: 'Open the pin in the dashboard for a new one.',
  })
}

export function createPasses(context: Context): Passes {
  const { ledger } = context
  let key: Promise<Buffer> | undefined

  async function passOf(claims: string): Promise<string> {
    // Where there is no service key and none can be made, a pass is good at this process alone.
    key ??= loadServiceKey(context).then(
      (service) => service.derive('passes'),
      () => randomBytes(32),
    )
    const signer = createHmac('sha256', await key)
    return `${claims}.${signer.update(claims).digest('base64url')}`
  }

  return {
    issue(pinId, holder) {
      const ends = (Math.floor(Date.now() / hourMs) + 2) * hourMs
      return passOf(Buffer.from(JSON.stringify([pinId, holder, ends])).toString('base64url'))
    },
    async redeem(pass) {
      const [claims = '', signature] = pass.split('.')
      if (!signature) throw refused()
      const [given, right] = [Buffer.from(pass), Buffer.from(await passOf(claims))]
      if (given.length !== right.length || !timingSafeEqual(given, right)) throw refused()
      const [pinId, holder, ends] = JSON.parse(Buffer.from(claims, 'base64url').toString()) as [string, string, number]
      const pin = ends > Date.now() && (await findPin(ledger.db, pinId))
      if (!pin) throw refused()
      const token = await activeTokenOf(ledger.db, holder)
      if (token) await ledger.ifWritable((writer) => countRequest(writer, token))
      return pin.cid
    },
  }
}
