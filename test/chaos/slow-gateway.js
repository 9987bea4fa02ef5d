import { once } from 'node:events'
import { createServer } from 'node:http'
import { blocksBelow, wholeCarOf } from '../support/unixfs.js'

/** Gives a block and all below it, in a CAR whose last byte comes late. For any other CID it never answers. */
export async function startSlowGateway() {
  const cars = new Map()
  const server = createServer((request, response) => {
    const car = cars.get(/\/ipfs\/(\w+)/.exec(request.url)?.[1])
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
    serveCar: ({ cid, car }) => cars.set(`${cid}`, car),
    stop: () => server.close().closeAllConnections(),
  }
}
