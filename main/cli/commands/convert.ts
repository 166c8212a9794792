import type { Command } from 'commander'
import type { ConvertOptions } from '../../traffic/convert'
import { collect } from '../options'
import { registerConvertSpec } from '../specs/convert-spec'
import { withSwitch } from '../switch-option'
import { collectVariable } from '../traffic/reading'
import { inputsOf, rewrite, withRewriteOptions, type RewriteFlags } from '../traffic/rewrite'

interface ConvertFlags extends RewriteFlags {
  host?: string[]
  method?: string[]
  filterHeaders?: string[]
  headers?: boolean
}

interface PostmanFlags extends ConvertFlags {
  var?: Record<string, string>
  env?: string[]
  baseUrl?: string
  auth?: boolean
  operationIds?: boolean
  includeDisabled?: boolean
}

export function register(program: Command): void {
  const convert = program
    .command('convert')
    .description('Turn HAR files or Postman collections into IR records, or a spec into another version.')

  registerConvertSpec(convert)

  withConvertOptions(convert.command('har'))
    .description('Write one record for each HAR entry that has a response.')
    .action((given: string[], flags: ConvertFlags) =>
      rewrite(inputsOf(given, flags), flags, { ...selectionOf(flags), dropFailed: true, onlyFormat: 'har' }),
    )

  const postman = withConvertOptions(convert.command('postman'))
    .description('Write one record for each saved response, and one for each request that has none.')
    .option('--var <name=value>', 'set a variable; may be repeated', collectVariable)
    .option('-e, --env <location>', 'an environment or globals file; may be repeated', collect)
    .option('--base-url <url>', "use this in place of every request's scheme and host")
    .option('--include-disabled', 'keep disabled requests, headers, parameters and form fields')
  withSwitch(postman, 'auth', 'turn auth settings into headers and query parameters')
  withSwitch(postman, 'operation-ids', 'make operation ids from the names of requests')
  postman.action((given: string[], flags: PostmanFlags) =>
    rewrite([...inputsOf(given, flags), ...(flags.env ?? [])], flags, {
      ...selectionOf(flags),
      onlyFormat: 'postman',
      reading: { postman: { ...flags, variables: flags.var } },
    }),
  )
}

function withConvertOptions(command: Command): Command {
  withRewriteOptions(command)
    .option('--host <hosts>', 'keep only these hosts, such as api.example.com or *.example.com', collectList)
    .option('--method <methods>', 'keep only these methods, such as GET,POST', collectList)
    .option('--filter-headers <patterns>', 'leave out these headers, such as "X-Debug-*,Cookie"', collectList)
  return withSwitch(command, 'headers', 'keep headers')
}

function collectList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ]
}

function selectionOf({ host, method, headers, filterHeaders }: ConvertFlags): ConvertOptions {
  return { hosts: host, methods: method, dropHeaders: headers === false ? ['*'] : filterHeaders }
}
