// A provider in one file. It keeps each CAR in a folder of its own, beside the pin's name.
//
//   node examples/custom-provider.js [PATH]
import { createReadStream, createWriteStream } from 'node:fs'
import { mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { fileURLToPath } from 'node:url'
import { CarpinError, createPinner } from 'carpin'

/** @returns {import('carpin').Provider} */
function shelf(folder) {
  async function roots() {
    try {
      return (await readdir(folder)).filter((entry) => !entry.startsWith('.'))
    } catch (cause) {
      // An outage must not pass for an empty account. `retryable` has carpin wait and try again.
      throw new CarpinError('unreachable', `Cannot read the shelf at ${folder}`, { retryable: true, cause })
    }
  }

  async function pinOf(cid) {
    const { name } = JSON.parse(await readFile(join(folder, cid, 'pin.json'), 'utf8'))
    return { cid, name, state: 'pinned' }
  }

  const remove = (cid) => rm(join(folder, cid), { recursive: true, force: true })

  return {
    limits: { servesIpfs: false, idempotent: true },

    async put(car, { name, signal }) {
      const cid = car.root.toString()
      const draft = await mkdtemp(join(folder, '.draft-'))
      try {
        await pipeline(car.read(), createWriteStream(join(draft, 'dag.car'), { flush: true }), { signal })
        await writeFile(join(draft, 'pin.json'), JSON.stringify({ name }), { flush: true })
        await remove(cid)
        // The pin appears whole or not at all.
        await rename(draft, join(folder, cid))
      } finally {
        await rm(draft, { recursive: true, force: true })
      }
      return pinOf(cid)
    },

    status: async (cid) => ((await roots()).includes(cid) ? pinOf(cid) : undefined),

    async *list({ retry }) {
      for (const cid of await retry(roots)) yield pinOf(cid)
    },

    remove,

    // Optional. With it, carpin can audit this copy and restore from it.
    readCar: (cid, { signal }) => createReadStream(join(folder, cid, 'dag.car'), { signal }),
  }
}

const scratch = await mkdtemp(join(tmpdir(), 'carpin-example-'))
await mkdir(join(scratch, 'shelf'))
const pinner = await createPinner({
  home: join(scratch, 'home'),
  providers: { shelf: shelf(join(scratch, 'shelf')) },
  gateways: [],
})
try {
  const pin = await pinner.pin(process.argv[2] ?? fileURLToPath(import.meta.url), { name: 'example' })
  for (const { provider, state } of pin.copies) console.log(`${pin.cid} is ${state} at ${provider}`)
} finally {
  await pinner.close()
  await rm(scratch, { recursive: true, force: true })
}
