FROM oven/bun:1.4.5
COPY --chown=bun:bun . /app
WORKDIR /app
USER bun
RUN bun install --production --frozen-lockfile
RUN mkdir -p data
VOLUME /app/data
EXPOSE 3000
CMD ["bun", "run", "start"]
