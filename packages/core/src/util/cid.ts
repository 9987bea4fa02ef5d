import { base16 } from 'multiformats/bases/base16'
import { base32 } from 'multiformats/bases/base32'
import { base58btc } from 'multiformats/bases/base58'
import { base64url } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'
import { CarpinError } from './errors.ts'

const maxCidLength = 4096

/** Reads a bare CID in any common base. */
export function parseCid(cid: CID | string): CID {
  const parsed = typeof cid === 'string' ? tryParseCid(cid) : CID.asCID(cid)
  if (parsed) return parsed
  throw new CarpinError('invalid_argument', `${JSON.stringify(String(cid).slice(0, 200))} is not a CID`, {
    hint: 'A CID looks like bafy... or Qm...',
  })
}

export function tryParseCid(text: string): CID | undefined {
  if (text.length > maxCidLength) return undefined
  // These bases ignore case, and spreadsheets and DNS change it.
  const spelled = /^[BKF]/.test(text) ? text.toLowerCase() : text
  try {
    if (spelled[0] === base32.prefix) {
      const cid = CID.decode(base32.decode(spelled))
      return cid.version === 0 ? undefined : cid
    }
    // A parsed CID prints as it was typed, odd case and padding included. A decoded one does not.
    return CID.decode(
      CID.parse(
        spelled,
        [base16, base64url].find(({ prefix }) => prefix === spelled[0]),
      ).bytes,
    )
  } catch {
    return undefined
  }
}

/**
 * As `toString`, for the many links of a block. That one keeps its answer for as long as the CID lives, as a chain of
 * single characters that weighs 2 kB. Trimming joins them.
 */
export function spellCid({ version, bytes }: CID): string {
  return (version === 0 ? base58btc.baseEncode(bytes) : base32.encode(bytes)).trim()
}

/** One spelling for each DAG, since `Qm...` and `bafy...` can name the same one. The store and ledger key on it. */
export function rootKey(cid: CID | string): string {
  const { code, multihash } = parseCid(cid)
  return CID.createV1(code, multihash).toString()
}

export function sameRoot(a: CID | string, b: CID | string): boolean {
  return rootKey(a) === rootKey(b)
}
