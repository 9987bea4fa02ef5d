// npm run bench [-- NAME [ARGUMENT...]]: runs one suite from bench/suites, or all of them.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const suites = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''))
const [wanted, ...args] = process.argv.slice(2)
if (wanted && !suites.includes(wanted)) {
  console.error(`There is no suite "${wanted}". The suites are: ${suites.join(', ')}`)
  process.exit(2)
}
for (const suite of wanted ? [wanted] : suites) {
  const file = fileURLToPath(new URL(`suites/${suite}.js`, import.meta.url))
  if (spawnSync(process.execPath, [file, ...args], { stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
