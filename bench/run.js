// npm run bench [-- [SUITE...] [--quick] [--write]]: runs the named suites from bench/suites, or all of them.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const suites = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.replace(/\.js$/, ''))
  .sort()
const args = process.argv.slice(2)
const firstFlag = args.findIndex((arg) => arg.startsWith('-'))
const wanted = args.splice(0, firstFlag < 0 ? args.length : firstFlag)
const unknown = wanted.find((name) => !suites.includes(name))
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are: ${suites.join(', ')}`)
  process.exit(2)
}
for (const suite of wanted.length > 0 ? wanted : suites) {
  const file = fileURLToPath(new URL(`suites/${suite}.js`, import.meta.url))
  if (spawnSync(process.execPath, [file, ...args], { stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
