# An HTTPRoute instead of the Ingress. This expects a Gateway `public` in the namespace `gateways`, whose
# listeners `https` and `http` allow routes from the release's namespace. Turn off the controller's
# access log for this host, or its query strings, which hold working links.
ingress:
  enabled: false

httpRoute:
  enabled: true
  parentRefs: [{ name: public, namespace: gateways, sectionName: https }]
  hostnames: [pay.example.com]

networkPolicy:
  # The namespace of the proxy's pods. With some controllers, that is not the Gateway's.
  gatewayFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: gateways }

extraObjects:
  https-redirect:
    apiVersion: gateway.networking.k8s.io/v1
    kind: HTTPRoute
    metadata:
      name: '{{ .Release.Name }}-https-redirect'
    spec:
      parentRefs: [{ name: public, namespace: gateways, sectionName: http }]
      hostnames: ['{{ first .Values.httpRoute.hostnames }}']
      rules:
        - filters:
            - type: RequestRedirect
              requestRedirect: { scheme: https, statusCode: 301 }
