// Ways to look into the objects that the chart renders.
export const PRODUCTION = { valuesFile: 'values-production.yaml' };

export const all = (objects, kind: string) => objects.filter((object) => object.kind === kind);
export const one = (objects, kind: string, component: string) =>
  all(objects, kind).find(({ metadata }) => metadata.name === `itpay-${component}`);
export const componentOf = ({ metadata }) => metadata.labels['app.kubernetes.io/component'];
export const componentsOf = (objects) => objects.map(componentOf).sort();
export const secret = (name: string, stringData) => ({
  kind: 'Secret',
  metadata: { name },
  stringData,
});
export const podsOf = (objects) =>
  objects.flatMap((object) =>
    object.kind === 'Pod' ? object : ((object.spec?.jobTemplate ?? object).spec?.template ?? []),
  );
export const selected = (objects, labels) =>
  podsOf(objects).filter(({ metadata }) =>
    Object.entries(labels).every(([key, value]) => metadata.labels[key] === value),
  );

/** Who the network policies let reach a port: the release's components, and outside peers. */
export function admitted(objects, component: string, port: number) {
  const rules = all(objects, 'NetworkPolicy')
    .filter(({ spec }) =>
      componentsOf(selected(objects, spec.podSelector.matchLabels)).includes(component),
    )
    .flatMap(({ spec }) => spec.ingress ?? [])
    .filter(({ ports }) => ports.some((open) => open.port === port));
  return rules.flatMap(
    ({ from }) =>
      from?.flatMap((peer) =>
        peer.namespaceSelector
          ? peer
          : componentsOf(selected(objects, peer.podSelector.matchLabels)),
      ) ?? 'anyone',
  );
}

/** Whom the egress policies let a component call: `component:port` within the release, and the other peers. */
export function callable(objects, component: string) {
  return all(objects, 'NetworkPolicy')
    .filter(({ spec }) => spec.podSelector.matchLabels['app.kubernetes.io/component'] === component)
    .flatMap(({ spec }) => spec.egress ?? [])
    .flatMap(({ to, ports = [{ port: 'any' }] }) =>
      to.flatMap(({ ipBlock, podSelector, namespaceSelector }) => {
        const peers = namespaceSelector
          ? [podSelector.matchLabels['k8s-app']]
          : ipBlock
            ? [ipBlock.cidr]
            : componentsOf(selected(objects, podSelector.matchLabels));
        return peers.map((peer) => `${peer}:${ports[0].port}`);
      }),
    )
    .sort();
}
