FROM node:24-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-slim
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/config /app/config
COPY --from=build /app/dist /app/dist
# A named volume takes its owner from the folder that it is first mounted on.
RUN ln -s /app/dist/cli.js /usr/local/bin/sandbank && install -d -o node -g node /data /certs

USER node
WORKDIR /data
ENV SANDBANK_HOST=0.0.0.0 SANDBANK_DATA_DIR=/data SANDBANK_CERTS_DIR=/certs
EXPOSE 9443-9446
HEALTHCHECK --interval=2s --timeout=5s --start-period=30s --retries=15 \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${Number(process.env.SANDBANK_PORT || 9443) + 3}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["sandbank"]
CMD ["up"]
