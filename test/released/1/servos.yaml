format: myoros-servos
version: 1
port: /dev/ttyUSB0
baud: 1000000
protocol: 1
tendons:
  closer: {id: 1, zero: 498, sign: 1}
  opener: {id: 2, zero: 530, sign: -1}
