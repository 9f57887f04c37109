import ts from 'typescript';

/** Stands for a substitution while a template's text is stripped. */
const HOLE = '\0';

/** For each template tagged `js`, the pieces of text between its substitutions. */
function templatesIn(node, templates = []) {
  if (ts.isTaggedTemplateExpression(node) && node.tag.getText() === 'js') {
    const { head = node.template, templateSpans = [] } = node.template;
    templates.push([head, ...templateSpans.map(({ literal }) => literal)]);
  }
  ts.forEachChild(node, (child) => void templatesIn(child, templates));
  return templates;
}

/** Line breaks stay, so that a stack trace points at one statement. So do string literals. */
const strip = (code) =>
  code
    .replace(/\n(?:\s|\/\/.*)*/g, '\n')
    .replace(/('[^'\n]*')| *([=,;:?{}()<>&|*]) */g, (_, string, mark) => string ?? mark);

function editsFor(pieces) {
  // A piece begins with ` or }, and ends with ` or ${.
  const spans = pieces.map((piece, index) => ({
    start: piece.getStart() + 1,
    end: piece.end - (index === pieces.length - 1 ? 1 : 2),
  }));
  const source = pieces[0].getSourceFile().text;
  const texts = strip(spans.map(({ start, end }) => source.slice(start, end)).join(HOLE));
  return texts.split(HOLE).map((text, index) => ({ ...spans[index], text }));
}

/** Takes spaces and comment lines out of generated code, which users' minifiers leave alone. */
export const stripTemplates = {
  name: 'strip-templates',
  transform: {
    filter: { id: /\.ts$/, code: 'js`' },
    handler(source, id) {
      const file = ts.createSourceFile(id, source, ts.ScriptTarget.Latest, true);
      const edits = templatesIn(file).flatMap(editsFor);
      let code = source;
      for (const { start, end, text } of edits.sort((a, b) => b.start - a.start)) {
        code = code.slice(0, start) + text + code.slice(end);
      }
      return { code };
    },
  },
};
