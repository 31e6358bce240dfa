import { Refusal } from '#libs/kernel';

type FieldRule = [name: string, value: unknown, rule: 'required' | 'allowed' | 'barred'];

export function refuse(path: string, name: string, problem: string): Refusal {
  const code = name.startsWith('goods.') ? 'invalid_goods' : 'invalid_request';
  return new Refusal(code, `${path}${name} ${problem}.`, { field: path + name });
}

/** A field that the type would ignore is refused: the merchant expects it to have an effect. */
export function checkFields(type: string, path: string, fields: FieldRule[]): void {
  for (const [name, value, rule] of fields) {
    if (rule === 'required' && value === undefined)
      throw refuse(path, name, `is required for type ${type}`);
    if (rule === 'barred' && value !== undefined)
      throw refuse(path, name, `does not apply to type ${type}`);
  }
}
