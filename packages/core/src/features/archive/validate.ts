import { createReadStream } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join, relative, resolve, sep } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { parseConfig } from '../../util/documents/document.ts'
import { isRecord } from '../../util/documents/problem.ts'
import { toCarpinError } from '../../util/errors.ts'
import { decodeText } from '../../util/text.ts'
import { cidsOf, completeEntry, frontMatterOf, maxArtifactSize, slugOf } from './artifact.ts'
import { artifactSchema, cidFaults, crossFieldFaults, type Fault } from './rules.ts'
import { compileSchema, loadSchema } from './schema.ts'
import type { ArchiveResult, Artifact, ArtifactProblem, ValidateArchiveOptions } from './types.ts'

type Check = (entry: Artifact['entry']) => Fault[]

export async function validateArchive(options: ValidateArchiveOptions): Promise<ArchiveResult> {
  const { repo = '.', path = 'artifacts', schema, signal } = options
  const folder = resolve(repo, path)
  const checkSchema = schema === undefined ? compileSchema(artifactSchema) : await loadSchema(schema)
  const check: Check = (entry) => [
    ...checkSchema(entry),
    ...cidFaults(entry),
    ...(schema ? [] : crossFieldFaults(entry)),
  ]
  const found = await readdir(folder, { withFileTypes: true }).catch((error) => {
    throw toCarpinError(error, `Cannot read the artifacts in ${folder}`)
  })
  const files = found.filter((entry) => entry.name.endsWith('.md') && !entry.isDirectory())

  const artifacts: Artifact[] = []
  const problems: ArtifactProblem[] = []
  for (const entry of files.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    signal?.throwIfAborted()
    const location = join(folder, entry.name)
    const file = relative(resolve(repo), location).split(sep).join('/')
    try {
      // In a stranger's pull request, a link could point at any file on this machine.
      if (!entry.isFile()) throw new Error('it is not a regular file')
      const text = decodeText(await buffer(createReadStream(location, { end: maxArtifactSize - 1 })))
      const checked = checkArtifact(file, text, check)
      artifacts.push(checked.artifact)
      problems.push(...checked.problems)
    } catch (error) {
      const { message } = toCarpinError(error)
      const [, line = 1, reason = message] = /^:(\d+):\d+: (.*)/s.exec(message) ?? []
      problems.push({ file, line: Number(line), field: '', message: reason })
    }
  }
  const warnings = files.length === 0 ? [`${folder} has no .md file.`] : []
  return { root: null, artifacts, cids: cidsOf(artifacts), problems, warnings }
}

function checkArtifact(file: string, text: string, check: Check): { artifact: Artifact; problems: ArtifactProblem[] } {
  const frontMatter = frontMatterOf(text)
  if (frontMatter === undefined) throw new Error('it has no front matter between two lines of ---')
  const { data, lineOf } = parseConfig('', frontMatter, 'invalid_input')
  if (!isRecord(data)) throw new Error('its front matter is not a map of fields')
  const problems = check(data).map(({ path, message }) => {
    const field = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('')
    return { file, line: lineOf(path), field: field.replace(/^\./, ''), message }
  })
  const artifact = { path: file, slug: slugOf(file), commit: null, entry: completeEntry(data) }
  return { artifact, problems: problems.sort((a, b) => a.line - b.line) }
}
