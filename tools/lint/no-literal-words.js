/** Props whose value a person reads. */
const TEXT =
  /^(alt|aria-(label|description)|back|hint|ifReplyLost|kind|label|placeholder|resendName|summary|title|[a-z]+(Label|Title|Hint))$/;
/** Props that take an object, and whether its keys are read too. */
const TABLES = { columns: true, of: true, options: false };
/** Elements whose text is not prose. */
const CODE = /^(code|kbd|pre|samp)$/;
/** The same in every language. `Actions` marks a table's column of buttons. */
const NAMES = /\b(ItPay|HTTP|SHA-256|Actions)\b/g;
/** Which argument a person reads. */
const CALLS = { FieldError: 1, useFilter: 1 };

const hasWords = (text) => /\p{L}{2}|\p{Script=Han}/u.test(text.replace(NAMES, ''));

/** The expressions that may become the value of `node`. */
function partsOf(node) {
  switch (node.type) {
    case 'JSXExpressionContainer':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return [node.expression];
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right] : [node.left, node.right];
    case 'BinaryExpression':
      return node.operator === '+' ? [node.left, node.right] : [];
    case 'TemplateLiteral':
      return [...node.quasis, ...node.expressions];
    case 'ArrowFunctionExpression':
      return [node.body];
    // The label of `back={[address, label]}`.
    case 'ArrayExpression':
      return node.elements.slice(-1);
    default:
      return [];
  }
}

function textOf(node) {
  if (node.type === 'TemplateElement') return node.value.cooked;
  return /^(Literal|JSXText)$/.test(node.type) && typeof node.value === 'string' ? node.value : '';
}

/** Keeps the dashboard's text in its wording files, where the compiler wants it in both languages. */
export default {
  meta: {
    type: 'problem',
    schema: [],
    messages: { literal: "Move “{{text}}” to this folder's wording, in both languages." },
  },
  create(context) {
    function report(node, text) {
      if (hasWords(text))
        context.report({ node, messageId: 'literal', data: { text: text.trim() } });
    }
    function check(node) {
      if (!node) return;
      report(node, textOf(node));
      partsOf(node).forEach(check);
    }
    function checkTable(node, areKeysRead) {
      if (node.type !== 'ObjectExpression') {
        partsOf(node).forEach((part) => checkTable(part, areKeysRead));
        return;
      }
      for (const { type, argument, computed, key, value } of node.properties) {
        if (type === 'SpreadElement') {
          checkTable(argument, areKeysRead);
          continue;
        }
        if (areKeysRead && computed) check(key);
        else if (areKeysRead) report(key, key.name ?? textOf(key));
        check(value);
      }
    }
    return {
      'JSXElement, JSXFragment'({ openingElement, children }) {
        if (!CODE.test(openingElement?.name.name ?? '')) children.forEach(check);
      },
      JSXAttribute({ name: { name }, value, parent }) {
        if (!value) return;
        if (TEXT.test(name)) check(value);
        const isOtherOf = name === 'of' && parent.name.name !== 'Facts';
        if (Object.hasOwn(TABLES, name) && !isOtherOf) checkTable(value, TABLES[name]);
      },
      'NewExpression, CallExpression'({ callee: { name }, arguments: given }) {
        if (Object.hasOwn(CALLS, name)) check(given[CALLS[name]]);
      },
    };
  },
};
