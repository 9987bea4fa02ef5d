import envPaths from 'env-paths'

/** The platform's data folder for carpin. */
export function defaultHome(): string {
  return envPaths('carpin', { suffix: '' }).data
}
