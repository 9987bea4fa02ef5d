// Fula: the Pinning Service API, and a route that imports a CAR.
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { importCar, readFormData, wrongRoot } from './backend.js'
import { pinStatus, refuseBySpec, servePins } from './pinning-service.js'
import { Refusal, startServer } from './server.js'

const isUpload = ({ method, path }) => method === 'POST' && path === '/pins/import/car'

export async function startFula(kubo, { token = 'fula-secret-token', imports = true } = {}) {
  const account = createAccount(kubo)

  async function upload(request) {
    if (request.headers['content-length'] > 800 * 2 ** 20) throw new Refusal(413, 'the CAR is too large')
    const form = await readFormData(request)
    const bytes = new Uint8Array(await form.get('file').arrayBuffer())
    const car = CarBufferReader.fromBytes(bytes)
    if (car.getRoots().length !== 1) throw new Refusal(400, 'a CAR must have one root', 'bad_request')
    if (car.blocks().some((block) => block.bytes.length > 2 * 2 ** 20))
      throw new Refusal(400, 'a block is too large', 'bad_request')
    account.checkQuota(bytes.length, 402)
    const [{ cid, error }] = await importCar(kubo, [bytes])
    if (error) throw new Refusal(400, `the DAG is not complete: ${error}`, 'bad_request')
    account.uploads.push({ cid, size: bytes.length })
    const existing = account.pins.find((pin) => pin.cid === cid)
    if (existing) return { status: 202, json: pinStatus(existing) }
    const name = form.get('name') ?? undefined
    const [pin] = account.seed([{ cid: request.fault === 'wrong-root' ? wrongRoot : cid, name, size: bytes.length }])
    return { status: 202, json: { ...pinStatus(pin), status: 'queued' } }
  }

  function handle(request) {
    checkAuthorization(request, `Bearer ${token}`)
    return imports && isUpload(request) ? upload(request) : servePins(account, request)
  }

  return asDouble(await startServer({ handle, isUpload, refuse: refuseBySpec }), account, { type: 'fula', token })
}
