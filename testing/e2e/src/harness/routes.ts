export interface Route {
  method: string;
  path: string;
  /** The first scheme that it takes, such as `admin`; none if it needs no credential. */
  credential?: string;
  operation: any;
}

/** Every route in the OpenAPI document, so that a test of all routes takes in a new one. */
export async function routesOf(gateway: { url: string }): Promise<Route[]> {
  const { paths }: any = await (await fetch(`${gateway.url}/openapi.json`)).json();
  return Object.entries<any>(paths).flatMap(([path, operations]) =>
    Object.entries<any>(operations).map(([method, operation]) => ({
      method: method.toUpperCase(),
      path,
      credential: Object.keys(operation.security?.[0] ?? {})[0],
      operation,
    })),
  );
}

export function withId(path: string, id: string) {
  return path.replace(/\{\w+\}/g, () => id);
}
