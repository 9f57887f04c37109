// Runs the text of a formula where code may not be generated. It sees only our own formulas, which keep
// to `var`, assignments, `if`, `throw new RangeError`, operators, and the functions of `Math`.

/** Strings and booleans pass through as they are. */
type Variables = number[];
type Evaluate = (variables: Variables) => number;
type Binary = (left: Evaluate, right: Evaluate) => (variables: Variables) => unknown;

const TOKEN = /'[^']*'|"[^"]*"|\d[\d.]*(?:e[+-]?\d+)?|[\w.]+|[=!]==|[<>]=|&&|\|\||\S/g;

/** From the loosest to the tightest. */
const LEVELS: readonly Partial<Record<string, Binary>>[] = [
  { '||': (a, b) => (all) => a(all) || b(all) },
  { '&&': (a, b) => (all) => a(all) && b(all) },
  { '===': (a, b) => (all) => a(all) === b(all), '!==': (a, b) => (all) => a(all) !== b(all) },
  {
    '<': (a, b) => (all) => a(all) < b(all),
    '>': (a, b) => (all) => a(all) > b(all),
    '<=': (a, b) => (all) => a(all) <= b(all),
    '>=': (a, b) => (all) => a(all) >= b(all),
  },
  { '+': (a, b) => (all) => a(all) + b(all), '-': (a, b) => (all) => a(all) - b(all) },
  { '*': (a, b) => (all) => a(all) * b(all), '/': (a, b) => (all) => a(all) / b(all) },
];

/** A function from the values of the inputs to those of the results. It uses its argument up. */
export function interpret(
  inputs: readonly string[],
  body: string,
  results: readonly string[],
): (values: unknown[]) => number[] {
  const tokens = `{${body}} ${results.join()}`.match(TOKEN)!.reverse();
  const slots = new Map(inputs.map((name, slot) => [name, slot]));
  const takes = (token: string): boolean => tokens.at(-1) === token && !!tokens.pop();
  const slotOf = (name: string): number => slots.get(name) ?? slots.set(name, slots.size).size - 1;

  const list = <Item>(item: () => Item): Item[] => {
    const items = [item()];
    while (takes(',')) items.push(item());
    return items;
  };

  const enclosed = (): Evaluate[] => {
    takes('(');
    const items = list(expression);
    takes(')');
    return items;
  };

  const operand = (): Evaluate => {
    if (tokens.at(-1) === '(') return enclosed()[0]!;
    const token = tokens.pop()!;
    if (token === '-' || token === '!') {
      const inner = operand();
      return token === '-' ? (all) => -inner(all) : (all) => +!inner(all);
    }
    let known: unknown = /^['"]/.test(token) ? token.slice(1, -1) : Number(token);
    if (token.startsWith('Math.')) known = Reflect.get(Math, token.slice('Math.'.length));
    if (typeof known === 'function') {
      const args = enclosed();
      return (all) => known(...args.map((argument) => argument(all)));
    }
    if (!Number.isNaN(known)) return () => known as number;
    const slot = slotOf(token);
    return (all) => all[slot]!;
  };

  const operation = (level: number): Evaluate => {
    if (level === LEVELS.length) return operand();
    let left = operation(level + 1);
    while (Object.hasOwn(LEVELS[level]!, tokens.at(-1)!))
      left = LEVELS[level]![tokens.pop()!]!(left, operation(level + 1)) as Evaluate;
    return left;
  };

  function expression(): Evaluate {
    const test = operation(0);
    if (!takes('?')) return test;
    const [yes, no] = [expression(), (takes(':') && expression()) as Evaluate];
    return (all) => (test(all) ? yes(all) : no(all));
  }

  type Step = (variables: Variables) => void;

  const inTurn =
    (steps: readonly Step[]): Step =>
    (all) => {
      for (const step of steps) step(all);
    };

  const assignment = (): Step => {
    const slot = slotOf(tokens.pop()!);
    takes('=');
    const value = expression();
    return (all) => {
      all[slot] = value(all);
    };
  };

  const statement = (): Step => {
    if (takes('{')) {
      const steps: Step[] = [];
      while (!takes('}')) steps.push(statement());
      return inTurn(steps);
    }
    if (takes('if')) {
      const [[test], yes, no] = [enclosed(), statement(), takes('else') ? statement() : undefined];
      return (all) => (test!(all) ? yes(all) : no?.(all));
    }
    if (takes('throw') && takes('new') && takes('RangeError')) {
      const [message] = enclosed();
      takes(';');
      return (all) => {
        throw new RangeError(`${message!(all)}`);
      };
    }
    takes('var');
    const steps = list(assignment);
    takes(';');
    return inTurn(steps);
  };

  const [run, outputs] = [statement(), list(expression)];
  return (values) => {
    run(values as Variables);
    return outputs.map((output) => output(values as Variables));
  };
}
