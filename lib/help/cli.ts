#!/usr/bin/env node
import { homedir } from 'node:os';
import { join } from 'node:path';
import { start } from 'node:repl';
import { parseArgs } from 'node:util';
import manifest from '../../package.json' with { type: 'json' };
import * as arrow from '../arrow/index.ts';
import * as plugin from '../plugin/index.ts';
import { quote } from '../support/errors.ts';
import { entriesNamed } from './entries.ts';
import { runExample } from './example.ts';
import { answer, help, helpText, notFound } from './help.ts';
import { ENTRIES } from './library.ts';

const USAGE = `Usage: named-typed-tuple [help [TOPIC]]

  named-typed-tuple             open Node's REPL with the library loaded
  named-typed-tuple help        list the topics
  named-typed-tuple help TOPIC  print the help for a topic, such as sort

  -h, --help                    print this text
  -v, --version                 print the version

In the REPL, help(topic) prints help and .example TOPIC runs its example.`;

const HISTORY_FILE = '.named-typed-tuple_history';

function openRepl(): void {
  const library = Object.assign({ help, helpText }, ...Object.values(ENTRIES), arrow, plugin);
  const interactive = Boolean(process.stdin.isTTY);
  if (interactive) {
    console.log(
      `named-typed-tuple ${manifest.version}. Try help(), help('sort') or .example tuple.sort`,
    );
  }
  // The global context, so that `String` and `Date` are the library's own, as criteria need.
  const server = start({
    prompt: interactive ? '> ' : '',
    terminal: interactive && process.stdout.isTTY,
    useGlobal: true,
    ignoreUndefined: true,
    breakEvalOnSigint: true,
  });
  // As in Node's own REPL, an empty NODE_REPL_HISTORY turns the history off.
  const history = process.env.NODE_REPL_HISTORY?.trim() ?? join(homedir(), HISTORY_FILE);
  if (server.terminal && history) server.setupHistory(history, () => {});
  Object.assign(server.context, library);

  // Piped commands do not wait for an example that awaits, so later examples queue behind it.
  let waiting = 0;
  let queue = Promise.resolve();
  server.defineCommand('example', {
    help: 'Run the example of a help topic',
    action(input) {
      const topic = input.trim();
      const entries = entriesNamed(topic);
      if (entries.length === 0) {
        console.log(topic ? notFound(topic) : 'Name a topic, as in .example tuple.sort');
      }
      for (const entry of entries) {
        const run = (): Promise<void> => runExample(entry, library, server.useColors);
        if (waiting === 0 && !entry.example.some((statement) => statement.startsWith('await '))) {
          run();
        } else {
          waiting++;
          queue = queue.then(run).finally(() => waiting--);
        }
      }
      this.clearBufferedCommand();
      if (interactive) queue.then(() => this.displayPrompt());
    },
  });
}

/** Gives the exit status. */
function main(): number {
  const options = {
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean', short: 'v' },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [command, topic] = positionals;
  if (values.help || values.version) {
    console.log(values.help ? USAGE : manifest.version);
  } else if (command === undefined) {
    openRepl();
  } else if (command === 'help' && positionals.length <= 2) {
    const { found, text } = answer(topic);
    (found ? console.log : console.error)(text);
    return found ? 0 : 1;
  } else {
    console.error(
      `the arguments must be "help" and at most one topic; got ${quote(positionals)}\n\n${USAGE}`,
    );
    return 2;
  }
  return 0;
}

try {
  process.exitCode = main();
} catch (error) {
  if (!String(Reflect.get(error as Error, 'code')).startsWith('ERR_PARSE_ARGS')) throw error;
  console.error(`${(error as Error).message}\n\n${USAGE}`);
  process.exitCode = 2;
}
