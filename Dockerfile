FROM node:22-slim AS build
WORKDIR /source
COPY . .
# The bundle is built with every dependency, and then only those that it needs to run are kept.
RUN npm run setup \
  && rm -rf node_modules \
  && npm exec --yes --package="$(node -p 'require("./package.json").packageManager')" -- \
    pnpm install --prod --frozen-lockfile --ignore-scripts --filter carpin

FROM node:22-slim
COPY --from=build /source/package.json /opt/carpin/
COPY --from=build /source/node_modules /opt/carpin/node_modules
COPY --from=build /source/dist /opt/carpin/dist
RUN ln -s /opt/carpin/dist/cli.js /usr/local/bin/carpin && install -d -o node -g node /data

# Callers in other containers reach it by its service name, with no token, as they reached ipfs-pinner.
# Once CARPIN_TOKEN is set or a token is made, every caller needs one.
ENV CARPIN_HOME=/data \
  CARPIN_HOST=0.0.0.0 \
  CARPIN_ALLOW_ANONYMOUS=true \
  CARPIN_ALLOWED_HOSTS=carpin,ipfs-pinner,pinner

USER 1000:1000
WORKDIR /data
VOLUME /data
EXPOSE 3001
HEALTHCHECK --interval=10s --timeout=5s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.CARPIN_PORT || 3001}/health`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["carpin"]
CMD ["serve"]
