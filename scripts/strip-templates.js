import ts from 'typescript';

/** The pieces of text, between substitutions, of every template tagged `js`. */
function textsIn(node, texts = []) {
  if (ts.isTaggedTemplateExpression(node) && node.tag.getText() === 'js') {
    const { head = node.template, templateSpans = [] } = node.template;
    texts.push(head, ...templateSpans.map(({ literal }) => literal));
  }
  ts.forEachChild(node, (child) => void textsIn(child, texts));
  return texts;
}

/**
 * Takes the indentation, blank lines and comment lines out of generated code, which users'
 * minifiers leave alone. Line breaks stay, so that a stack trace points at one statement.
 */
export const stripTemplates = {
  name: 'strip-templates',
  transform: {
    filter: { id: /\.ts$/, code: 'js`' },
    handler(source, id) {
      const file = ts.createSourceFile(id, source, ts.ScriptTarget.Latest, true);
      let code = source;
      for (const text of textsIn(file).sort((a, b) => b.pos - a.pos)) {
        const stripped = text.getText().replace(/\n(?:\s|\/\/.*)*/g, '\n');
        code = code.slice(0, text.getStart()) + stripped + code.slice(text.end);
      }
      return { code };
    },
  },
};
