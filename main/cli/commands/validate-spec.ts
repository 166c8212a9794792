import type { Command } from 'commander'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import type { ValidatedFile } from '../../../shared/review'
import { describeProblem, isError } from '../../../shared/spec-problems'
import { refuseTwoStandardInputs, withFetchRemote, type SpecFlags } from '../specs/flags'
import { print, printJson, printNote } from '../terminal'

interface Flags extends SpecFlags {
  verbose?: boolean
  strict?: boolean
  json?: boolean
}

export function register(program: Command): void {
  withFetchRemote(program.command('validate-spec'))
    .description('Check OpenAPI 3.0, 3.1 and 3.2 descriptions.')
    .argument('<location...>', 'files or folders, or - for standard input')
    .option('-v, --verbose', 'list warnings too')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print the result as JSON')
    .action(validate)
}

async function validate(locations: string[], { verbose, strict, fetchRemote, json }: Flags): Promise<void> {
  refuseTwoStandardInputs(locations)
  const { validateLocations } = await import('../../workflows/validate')
  const { files, passedOver } = await validateLocations(locations, { fetchRemote })
  const passes = ({ problems }: ValidatedFile): boolean => !problems.some((each) => strict || isError(each))
  if (!files.every(passes)) process.exitCode = 1
  if (json) {
    const results = files.map((file) => ({ ...file, valid: passes(file) }))
    return printJson({ valid: files.every(passes), files: results, passedOver })
  }
  for (const file of files) {
    for (const problem of file.problems)
      if (verbose || strict || isError(problem))
        print(inertLine(describeProblem({ ...problem, message: `${problem.severity}: ${problem.message}` })))
    print(summaryOf(file, passes(file)))
  }
  if (verbose)
    for (const location of passedOver) printNote(`Passed over ${location}: it is no OpenAPI description.`)
  else if (passedOver.length > 0)
    printNote(`Passed over ${plural(passedOver.length, 'other file')}. --verbose lists them.`)
}

function summaryOf({ location, version, operations, problems }: ValidatedFile, passes: boolean): string {
  const errors = problems.filter(isError).length
  const warnings = problems.length - errors
  const facts = passes
    ? [`${version === '2.0' ? 'Swagger' : 'OpenAPI'} ${version}`, plural(operations, 'operation')]
    : [plural(errors, 'error')]
  if (warnings > 0) facts.push(plural(warnings, 'warning'))
  return `${location} is ${passes ? 'valid' : 'not valid'}: ${facts.join(', ')}.`
}
