import type { Node } from './graph.ts';

/** A repeat needs only those of its variables that something reads. */
function inputsOf(one: Node): readonly Node[] {
  const { op, operands, repeat } = one;
  if (op === 'carried') {
    const { first, next } = repeat!.carried.get(one)!;
    return [first, next];
  }
  if (op !== 'result') return operands;
  const { counter, end, stop, stores } = operands[0]!.repeat!;
  return [counter, end, ...(stop ? [stop] : []), ...operands, ...stores];
}

/**
 * Some nodes with all that they need, each after its own inputs. It leaves out the inputs of those
 * that `isEnd` picks. There is no recursion, since a long body is one long chain.
 */
export function neededFor(
  roots: readonly Node[],
  isEnd: (node: Node) => boolean = () => false,
): Set<Node> {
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
