import type { Node } from './graph.ts';

function inputsOf({ op, operands }: Node): readonly Node[] {
  if (op !== 'result') return operands;
  const { end, stop, stores, carried } = operands[0]!.repeat!;
  const values = [...carried.values()].flatMap(({ first, next }) => [first, next]);
  return [end, ...(stop ? [stop] : []), ...values, ...stores];
}

/**
 * Some nodes with all that they need, each after its own inputs. It leaves out the inputs of those
 * that `isEnd` picks. There is no recursion, since a long body is one long chain.
 */
export function neededFor(roots: readonly Node[], isEnd: (node: Node) => boolean): Set<Node> {
  const [needed, seen] = [new Set<Node>(), new Set<Node>()];
  const stack = [...roots].reverse();
  while (stack.length > 0) {
    const top = stack.at(-1)!;
    if (seen.has(top) || isEnd(top)) needed.add(stack.pop()!);
    else {
      seen.add(top);
      const inputs = inputsOf(top);
      for (let index = inputs.length - 1; index >= 0; index--) {
        if (!seen.has(inputs[index]!)) stack.push(inputs[index]!);
      }
    }
  }
  return needed;
}
