import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, readdirSync, readFileSync } from 'node:fs'
import { cliPath } from '../support/cli.js'

/** One `carpin serve` or `carpin worker`, which keeps its home from one start to the next. */
export class Member {
  /** Exits that nobody asked for. */
  crashes = []
  #child
  #exited

  constructor({ name, args, home, env, logFile, prefix = [], nodeFlags = [] }) {
    Object.assign(this, { name, args, home, env, logFile, prefix, nodeFlags })
  }

  get pid() {
    return this.#child?.pid
  }

  /** Resolves once it serves or works. A server's `url` is new each time. */
  async start() {
    const [program, ...args] = [...this.prefix, process.execPath, ...this.nodeFlags, cliPath, ...this.args, '--json']
    const child = spawn(program, args, { env: { ...this.env, CARPIN_HOME: this.home } })
    const kill = () => child.kill('SIGKILL')
    process.once('exit', kill)
    let [stdout, lastWords] = ['', '']
    child.stderr.on('data', (chunk) => {
      lastWords = (lastWords + chunk).slice(-2000)
      appendFileSync(this.logFile, chunk)
    })
    this.#child = child
    this.#exited = once(child, 'close').then(([code, signal]) => {
      process.off('exit', kill)
      if (this.#child !== child) return code
      this.#child = undefined
      if (this.isUp) this.crashes.push(`${this.name} ended by itself (${signal ?? code}): ${lastWords}`)
      this.isUp = false
      return code
    })
    const ready = await new Promise((resolve, reject) => {
      child.stdout.on('data', (chunk) => {
        stdout += chunk
        if (stdout.endsWith('\n') && !JSON.parse(stdout).error) resolve(JSON.parse(stdout))
      })
      this.#exited.then(() => reject(new Error(`${this.name} did not start: ${stdout}${lastWords}`)))
    })
    Object.assign(this, { url: ready.url, isUp: true })
  }

  signal(name) {
    this.#child?.kill(name)
  }

  /** Gives its exit code. */
  stop(signal = 'SIGKILL') {
    this.signal(signal)
    this.#child = undefined
    this.isUp = false
    return this.#exited
  }

  /** From /proc, so on Linux only. */
  usage() {
    const status = readFileSync(`/proc/${this.pid}/status`, 'utf8')
    const bytesOf = (key) => Number(new RegExp(`${key}:\\s+(\\d+)`).exec(status)[1]) * 1024
    return { rss: bytesOf('VmRSS'), peak: bytesOf('VmHWM'), handles: readdirSync(`/proc/${this.pid}/fd`).length }
  }
}
