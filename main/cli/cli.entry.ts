#!/usr/bin/env node
import { runCli } from './program'

void runCli(process.argv.slice(2))
