// What the providers that keep `<root>.car` must do besides the conformance suite.
import { expect, test } from 'vitest'
import { carOf, makeCar } from '../doubles/cars.js'
import { collect } from '../support/files.js'
import { failureOf, gather, newCall } from './harness.ts'

export const locationOf = (car, { bytes }) => ({ offset: car.bytes.indexOf(bytes), length: bytes.length })

/** `overwrite(name, bytes)` writes a file or object behind the provider's back. */
export function testColdCopy(context, overwrite) {
  const readBlock = (root, { cid }, location) => context.provider.readBlock(cid, newCall({ root, location }))

  test('says that it does not serve IPFS', () => expect(context.provider.limits.servesIpfs).toBe(false))

  test('reads each block at its location, at a wrong one and without one', async () => {
    const car = makeCar('blocks')
    await context.provider.put(car, newCall())
    for (const block of car.blockList) {
      for (const location of [locationOf(car, block), { offset: 7, length: 9 }, undefined]) {
        expect(Buffer.compare(await readBlock(car.cid, block, location), block.bytes)).toBe(0)
      }
    }
    const other = makeCar('absent')
    expect(await readBlock(car.cid, other.blockList[1])).toBeUndefined()
    expect(await readBlock(other.cid, other.blockList[1], locationOf(other, other.blockList[1]))).toBeUndefined()
    expect((await failureOf(collect(context.provider.readCar(other.cid, newCall())))).code).toBe('not_found')
  })

  test('finds a root under its other spelling, whose header moves the blocks', async () => {
    const v0 = makeCar('spelling', { version: 0 })
    const v1 = carOf(v0.blockList, [v0.root.toV1()])
    // With no header to scan from, only a ranged read can find the block.
    await overwrite(`${v0.cid}.car`, Buffer.from(v0.bytes).fill(0, 0, 8))
    expect((await context.provider.status(v1.cid, newCall())).cid).toBe(v0.cid)
    const block = v0.blockList.at(-1)
    expect(Buffer.compare(await readBlock(v1.cid, block, locationOf(v1, block)), block.bytes)).toBe(0)
    await context.provider.remove(v1.cid, newCall())
    expect(await context.provider.status(v0.cid, newCall())).toBeUndefined()
  })

  test('gives damage as it is, calls a block that was cut off gone, and heals when sent again', async () => {
    const car = makeCar('damaged')
    const [flipped, cut] = car.blockList.slice(-2)
    const damaged = Buffer.from(car.bytes.subarray(0, -5))
    damaged[locationOf(car, flipped).offset] ^= 1
    await overwrite(`${car.cid}.car`, damaged)
    expect((await readBlock(car.cid, flipped, locationOf(car, flipped)))[0]).toBe(flipped.bytes[0] ^ 1)
    expect(await readBlock(car.cid, cut, locationOf(car, cut))).toBeUndefined()
    await context.provider.put(car, newCall())
    expect((await collect(context.provider.readCar(car.cid, newCall()))).equals(car.bytes)).toBe(true)
  })

  test('lists no other file, and calls an empty CAR failed', async () => {
    const before = await gather(context.provider.list(newCall()))
    const { cid } = makeCar('stray')
    for (const name of ['notes.txt', 'site.car', `${cid}.car.bak`]) await overwrite(name, Buffer.from('other'))
    expect(await gather(context.provider.list(newCall()))).toEqual(before)
    await overwrite(`${cid}.car`, Buffer.alloc(0))
    expect((await context.provider.status(cid, newCall())).state).toBe('failed')
  })
}
