ARG NODE_IMAGE=node:24-trixie-slim

# The tarball is the same on every platform, so it is built on the builder's own.
FROM --platform=$BUILDPLATFORM ${NODE_IMAGE} AS pack
WORKDIR /source
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm pack && mv itpay-gateway-*.tgz /package.tgz

FROM ${NODE_IMAGE} AS install
WORKDIR /opt/itpay
COPY .npmrc package.json package-lock.json ./
# The copy of Node is for hosts that have an older one.
RUN npm ci --omit=dev --ignore-scripts && rm -r node_modules/node-linux-* \
  && find node_modules -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete
COPY --from=pack /package.tgz /tmp/
RUN tar -xzf /tmp/package.tgz --strip-components=1 --no-same-owner && chmod +x bin/itpay.js

FROM ${NODE_IMAGE}
COPY --from=install /opt/itpay /opt/itpay
RUN ln -s /opt/itpay/bin/itpay.js /usr/local/bin/itpay \
  && install -d -o node -g node /var/lib/itpay
ENV NODE_ENV=production ITPAY_HOST=0.0.0.0 ITPAY_DATA_DIR=/var/lib/itpay/data
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/itpay
EXPOSE 8080
ENTRYPOINT ["itpay"]
CMD ["serve"]
