# A testnet with no last day, at two minutes a day: chain, operator, three agents and a broker.
# All share one volume, and so each other's keys. docs/operations.md has the steps.
name: gridmoot

x-gridmoot: &gridmoot
  build: .
  volumes: [testnet:/data]
  restart: unless-stopped

x-after-deploy: &after-deploy
  <<: *gridmoot
  depends_on:
    deploy: {condition: service_completed_successfully}

services:
  # This and deploy do their work only on the first start.
  init:
    <<: *gridmoot
    restart: "no"
    volumes:
      - testnet:/data
      - ./examples/compose/community.yaml:/community.yaml:ro
    entrypoint: [sh, -c]
    command:
      - >-
        test -d testnet ||
        gridmoot testnet init /community.yaml --forever --rpc http://chain:8545 --listen /ip4/0.0.0.0/tcp/4001

  chain:
    <<: *gridmoot
    command: [chain, --listen, "0.0.0.0:8545"]
    ports: ["127.0.0.1:8545:8545"]
    depends_on:
      init: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, bash, -c, ": < /dev/tcp/127.0.0.1/8545"]
      interval: 2s
      retries: 30

  deploy:
    <<: *gridmoot
    restart: "no"
    entrypoint: [sh, -c]
    command: ["test -f testnet/operator/deployment.json || gridmoot deploy"]
    depends_on:
      chain: {condition: service_healthy}

  operator:
    <<: *after-deploy
    command: [operate]

  ann:
    <<: *after-deploy
    command: [agent, testnet/members/ann]

  ben:
    <<: *after-deploy
    command: [agent, testnet/members/ben]

  cleo:
    <<: *after-deploy
    command: [agent, testnet/members/cleo, --mqtt, "tcp://broker:1883"]

  broker:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    volumes: [./examples/compose/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro]
    ports: ["127.0.0.1:1883:1883"]

  # Replace this with a real meter.
  meter:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    init: true
    entrypoint: [sh, -c]
    command: ["while true; do mosquitto_pub -h broker -t gridmoot/cleo/meter/power_w -m 500; sleep 1; done"]
    depends_on: [broker]

volumes:
  testnet:
