import ts from 'typescript';

const LOOP_METHODS = ['forEach', 'reduce', 'some', 'every', 'findIndex'];

function nodesIn(node, nodes = []) {
  nodes.push(node);
  ts.forEachChild(node, (child) => void nodesIn(child, nodes));
  return nodes;
}

const isLoopCall = (node) =>
  ts.isCallExpression(node) && LOOP_METHODS.includes(node.expression.name?.text);

/** Whether a loop means the same inside a function of its own. */
function canMove(loop) {
  const isOwn = (node) => !ts.isFunctionLike(node) && (node === loop || isOwn(node.parent));
  return !nodesIn(loop).some(
    (node) =>
      node.kind === ts.SyntaxKind.ThisKeyword ||
      node.awaitModifier ||
      ((ts.isReturnStatement(node) || ts.isAwaitExpression(node) || ts.isYieldExpression(node)) &&
        isOwn(node)),
  );
}

/** The variables that a loop uses but does not declare, and whether each may be assigned to. */
function outerVariablesOf(loop, checker) {
  const variables = new Map();
  for (const node of nodesIn(loop).filter(ts.isIdentifier)) {
    const { parent } = node;
    const isShorthand = ts.isShorthandPropertyAssignment(parent);
    if (
      (!isShorthand && parent.name === node) ||
      parent.propertyName === node ||
      node.text === 'Math'
    )
      continue;
    const symbol = isShorthand
      ? checker.getShorthandAssignmentValueSymbol(parent)
      : checker.getSymbolAtLocation(node);
    const declaration = symbol?.declarations?.[0];
    if (node.text === 'undefined' || (declaration?.pos >= loop.pos && declaration.end <= loop.end))
      continue;
    variables.set(
      node.text,
      !!declaration && !!(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Let),
    );
  }
  return variables;
}

/** The same program with each outermost loop that is not in a kernel put in one, which must compile. */
export function asKernels(code) {
  const file = ts.createSourceFile('main.js', code, ts.ScriptTarget.Latest, true);
  const options = { allowJs: true, noLib: true, noResolve: true };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  const checker = ts.createProgram(['main.js'], options, host).getTypeChecker();
  const loopsIn = (node) => {
    if (ts.isCallExpression(node) && node.expression.getText() === 'kernel') return [];
    if (ts.isFunctionDeclaration(node) && code.includes(`kernel(${node.name.text})`)) return [];
    if ((ts.isIterationStatement(node, false) || isLoopCall(node)) && canMove(node)) return [node];
    return node.getChildren().flatMap(loopsIn);
  };
  const loops = loopsIn(file);
  let changed = code;
  for (const loop of loops.toReversed()) {
    const variables = outerVariablesOf(loop, checker);
    const [names, lets] = [
      [...variables.keys()],
      [...variables.keys()].filter((name) => variables.get(name)),
    ];
    const call = (body) => `makeKernel((${names}) => ${body}, { onFallback: 'throw' })(${names})`;
    const text = isLoopCall(loop)
      ? `([${lets}] = (kernelResult = ${call(`[${loop.getText()}, ${lets}]`)}).slice(1), kernelResult[0])`
      : `{ [${lets}] = ${call(`{ ${loop.getText()}\nreturn [${lets}]; }`)}; }`;
    changed = changed.slice(0, loop.getStart()) + text + changed.slice(loop.end);
  }
  return loops.length === 0
    ? code
    : `import { kernel as makeKernel } from 'named-typed-tuple/kernel';\nlet kernelResult;\n${changed}`;
}
