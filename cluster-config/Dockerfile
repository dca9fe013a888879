# Build from the repository's root: docker build -f cluster-config/Dockerfile -t sweep .
FROM ubuntu:26.04 AS runtime
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends dotnet-runtime-10.0 \
    && rm -rf /var/lib/apt/lists/*

FROM runtime AS build
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends dotnet-sdk-10.0 ca-certificates
WORKDIR /source
COPY . .
RUN dotnet publish src/Sweep.Cli -c Release -o /app -p:UseAppHost=false

FROM runtime
COPY --from=build /app /app
COPY examples /examples
# A new volume takes its owner from the folder that it is mounted on.
RUN useradd --create-home --uid 1654 sweep && install -d -o sweep /certs /results
USER 1654
WORKDIR /results
EXPOSE 7400
ENTRYPOINT ["dotnet", "/app/sweep.dll"]
