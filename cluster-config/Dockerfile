# Build from the repository's root: docker build -f cluster-config/Dockerfile -t sweep .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Sweep.Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
COPY examples /examples
# A new volume takes its owner from the folder that it is mounted on. APP_UID is the base image's unprivileged user.
RUN install -d -o "$APP_UID" /certs /results
USER $APP_UID
WORKDIR /results
EXPOSE 7400
ENTRYPOINT ["dotnet", "/app/sweep.dll"]
