// schwifty's bootstrap list: a map of host name to multiaddr.
import { CarpinError } from '../../util/errors.ts'
import { readText } from '../../util/text.ts'
import { quoted } from '../lists/entries.ts'
import { parseMap } from './yaml-map.ts'

const peerAddress = /^(?:\/[^/\s]+)+\/(?:p2p|ipfs)\/[a-zA-Z0-9]{40,}$/

export async function readBootstrapList(file: string): Promise<string[]> {
  const { entries } = parseMap({ label: file, pieces: [await readText(file)] }, 'host name to multiaddr')
  const bad = entries.find(({ value }) => !peerAddress.test(value))
  if (bad) {
    throw new CarpinError('invalid_input', `${file}:${bad.line}: ${quoted(bad.value)} is not the address of a peer`, {
      hint: 'One looks like /ip4/10.0.0.2/tcp/4001/p2p/12D3KooW..., as "ipfs id" prints it.',
    })
  }
  if (entries.length === 0) {
    throw new CarpinError('invalid_input', `${file} names no peer`, { hint: 'To empty the list, use --clear.' })
  }
  return [...new Set(entries.map(({ value }) => value))]
}
