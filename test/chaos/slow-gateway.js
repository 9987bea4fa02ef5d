import { once } from 'node:events'
import { createServer } from 'node:http'
import { CID } from 'multiformats/cid'
import { carOf } from '../support/dags.js'
import { blocksBelow, wholeCarOf } from '../support/unixfs.js'

/** All of a chain's CAR from the section of this block on, which is the last place that names it. */
function restOf(chain, cid) {
  let start = chain.lastIndexOf(cid.bytes) - 1
  if (start < 0) return undefined
  while (chain[start - 1] >= 0x80) start--
  return Buffer.concat([carOf([cid], []), chain.subarray(start)])
}

/** Gives a block and all below it, in a CAR whose last byte comes late. For any other CID it never answers. */
export async function startSlowGateway() {
  const cars = new Map()
  let chains = []
  const server = createServer((request, response) => {
    const cid = /\/ipfs\/(\w+)/.exec(request.url)?.[1]
    const car = cars.get(cid) ?? chains.map((chain) => restOf(chain, CID.parse(cid))).find(Boolean)
    if (!car) return
    response.writeHead(200, { 'content-type': 'application/vnd.ipld.car' }).write(car.subarray(0, -1))
    setTimeout(() => response.end(car.subarray(-1)), 300)
  })
  await once(server.listen(0, '127.0.0.1', 1024), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    serve(root) {
      for (const block of blocksBelow(root)) cars.set(`${block.cid}`, wholeCarOf(block))
    },
    /** Each block of a chain must end in a byte below 0x80. */
    serveChains(given) {
      chains = given
    },
    stop: () => server.close().closeAllConnections(),
  }
}
