# The gridmoot program, for compose.yaml. docs/operations.md has the steps.
FROM golang:1.26 AS build
WORKDIR /source
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /gridmoot ./cmd/gridmoot

FROM debian:bookworm-slim
# The certificates are for hosted nodes, brokers with TLS and series from a URL.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /gridmoot /usr/local/bin/gridmoot
RUN useradd --uid 10001 gridmoot && install -d -o gridmoot /data
USER gridmoot
WORKDIR /data
ENTRYPOINT ["gridmoot"]
