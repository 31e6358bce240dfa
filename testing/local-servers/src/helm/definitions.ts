import type { Type } from 'typescript';
import { existing } from '#libs/kernel';
import type { KubernetesObject } from './objects.js';
import { modelOf } from './operator-models.js';

const ANYTHING = { 'x-kubernetes-preserve-unknown-fields': true };

/**
 * CRDs for those objects' kinds, with which a control plane refuses an unknown field. The packages
 * of models have no CRDs, and their validators allow any field, but their types list each one.
 */
export async function definitionsOf(objects: KubernetesObject[]): Promise<KubernetesObject[]> {
  // It takes long to load, and only this needs it.
  const { default: ts } = await import('typescript');
  const kinds = new Map<string, KubernetesObject>();
  for (const object of objects) kinds.set(`${await modelOf(object)}.d.ts`, object);
  const options = { module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] };
  const program = ts.createProgram([...kinds.keys()], options);
  const checker = program.getTypeChecker();

  /** Names the fields only. Their values are for `validateOperatorObject`. */
  function schemaOf(declared: Type): object {
    const type = declared.getNonNullableType();
    const variants = type.isUnion() ? type.types : [type];
    if (!variants.every(({ flags }) => flags & ts.TypeFlags.StructuredType)) return ANYTHING;
    const item = type.getNumberIndexType();
    if (item) return { type: 'array', items: schemaOf(item) };
    const fields = variants.flatMap((variant) => variant.getProperties());
    if (fields.length === 0) return { type: 'object', ...ANYTHING };
    const properties = fields.map(
      (field) => [field.name, schemaOf(checker.getTypeOfSymbol(field))] as const,
    );
    return { type: 'object', properties: Object.fromEntries(properties) };
  }

  return [...kinds].map(([file, object]) => {
    const module = existing(checker.getSymbolAtLocation(existing(program.getSourceFile(file))));
    const model = existing(checker.tryGetMemberInModuleExports(`I${object.kind}`, module));
    const spec = existing(checker.getDeclaredTypeOfSymbol(model).getProperty('spec'));
    return definitionOf(object, schemaOf(checker.getTypeOfSymbol(spec)));
  });
}

function definitionOf({ apiVersion, kind }: KubernetesObject, spec: object): KubernetesObject {
  const [group, version] = apiVersion.split('/');
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', properties: { spec } } };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: {
      name: `${plural}.${existing(group)}`,
      // The server asks for this of every group under k8s.io.
      annotations: { 'api-approved.kubernetes.io': 'unapproved, for a test' },
    },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural },
      versions: [{ name: version, served: true, storage: true, schema }],
    },
  };
}
