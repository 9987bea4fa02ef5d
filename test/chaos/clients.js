import { setTimeout as sleep } from 'node:timers/promises'
import { createRandom } from './random.js'
import { planUpload, readBack, sendUpload } from './uploads.js'

/** Callers behind a load balancer. They upload, mostly try again after a failure, and read back what was taken. */
export class Clients {
  /** Uploads that got a 200, each with its `cid` and `id`. */
  acknowledged = []
  /** How many requests ended each way, such as `upload 507 no_space`. */
  replies = {}
  problems = []
  #site
  #seed
  #random
  #planned = 0
  #deliveries = new Set()

  constructor(site, seed) {
    this.#site = site
    this.#seed = seed
    this.#random = createRandom(`${seed}:clients`)
  }

  /** Starts an upload whenever `mayGo()`, until `isDone()`. */
  async run({ count, mayGo, isDone }) {
    const names = this.#site.providers.map(({ name }) => name)
    const client = async () => {
      while (!isDone()) {
        if (!mayGo()) {
          await sleep(50)
          continue
        }
        const number = this.#planned++
        // One in ten has the content of the one before, under another name, so that they race for one root.
        const upload = planUpload(`${this.#seed}:${number % 10 === 9 ? number - 1 : number}`, names)
        await this.deliver({ ...upload, name: `upload ${number}`, givesUp: number % 3 === 0 })
        if (number % 4 === 0 && this.acknowledged.length > 0) await this.#read(this.#random.pick(this.acknowledged))
      }
    }
    await Promise.all(Array.from({ length: count }, client))
    await Promise.all(this.#deliveries)
  }

  deliver(upload, server) {
    const delivery = this.#send(upload, server).finally(() => this.#deliveries.delete(delivery))
    this.#deliveries.add(delivery)
    return delivery
  }

  async #send(upload, first) {
    for (let attempt = 1; attempt <= (upload.givesUp ? 1 : 5); attempt++) {
      const { url } = (attempt === 1 && first) || (await this.#anyServer())
      const { status, code, cid, id, error } = await sendUpload(url, upload)
      this.#count('upload', status, code)
      if (status === 200) return void this.acknowledged.push({ ...upload, cid, id })
      if (code === 'internal' || (status >= 400 && status < 500)) this.problems.push(`Upload got ${status}: ${error}`)
      await sleep(200 * attempt)
    }
  }

  async #read(upload) {
    const { outcome, status = 200, error } = await readBack((await this.#anyServer()).url, upload, this.#random)
    this.#count('read', status)
    if (outcome === 'wrong') this.problems.push(`A read of ${upload.cid} gave wrong bytes`)
    if (status >= 400 && status < 500) this.problems.push(`A read of ${upload.cid} got ${status}: ${error}`)
  }

  async #anyServer() {
    for (;;) {
      const up = this.#site.servers.filter(({ isUp }) => isUp)
      if (up.length > 0) return this.#random.pick(up)
      await sleep(50)
    }
  }

  #count(kind, status, code) {
    const key = [kind, status || 'cut off', code].filter(Boolean).join(' ')
    this.replies[key] = (this.replies[key] ?? 0) + 1
  }
}
