// Drives up to six pressure regulators and reads an envelope sensor, on an Uno or a Nano.
// It needs no library. pam_valve_driver/wire.py is the other end of its frames.
//
// The outputs are PWM: give each a low-pass filter and a buffer before the regulator's input.

#include <util/crc16.h>

const uint8_t PINS[] = {9, 10, 3, 11, 5, 6}, VALVES = sizeof PINS, SENSOR = A0;
const uint16_t RATE = 75, FULL_SCALE = 5000;  // Reports a second, and mV.
const uint16_t TIMEOUT = RATE;                // Reports without a command: one second.
const uint8_t CONVERSIONS = 16;               // Spread over each report's period, and summed.
const uint32_t CONVERSION_RATE = (uint32_t)RATE * CONVERSIONS;

enum State : uint8_t { IDLE, FOLLOWING, TIMED_OUT };

struct __attribute__((packed)) Command {
  uint8_t head[3];
  uint16_t goals[VALVES], safe[VALVES], ceiling, slew;  // mV, and mV/s.
  uint16_t crc;
};

struct __attribute__((packed)) Report {
  uint8_t head[3];
  uint16_t counter;
  uint8_t state, emulated, refused;
  uint16_t sensor, outputs[VALVES];
  uint16_t crc;
};

const uint8_t COMMAND_HEAD[] = {0xA5, 0xC3, 1};

Command command;  // The last good one. Until there is one, its zeros keep the outputs at zero.
Report report = {{0xA5, 0x3C, 1}, 0, IDLE, 0, 0, 0, {0}, 0};
uint8_t window[sizeof(Command)];  // The newest bytes, so that a frame may start anywhere.
uint32_t levels[VALVES];          // mV × RATE, so that a step of `slew` is exact.
uint16_t silent = 0, spare = 0;
uint8_t converted = 0;
uint32_t due;

// CRC-16/CCITT-FALSE of a frame without its last two bytes.
uint16_t checksum(const void *frame, uint8_t size) {
  uint16_t crc = 0xFFFF;
  for (uint8_t at = 0; at < size - 2; at++) crc = _crc_xmodem_update(crc, ((uint8_t *)frame)[at]);
  return crc;
}

void receive(uint8_t next) {
  const uint8_t size = sizeof window;
  memmove(window, window + 1, size - 1);
  window[size - 1] = next;
  if (memcmp(window, COMMAND_HEAD, sizeof COMMAND_HEAD)) return;
  if (checksum(window, size) != word(window[size - 1], window[size - 2])) {
    report.refused++;
    return;
  }
  memcpy(&command, window, size);
  report.state = FOLLOWING;
  silent = 0;
}

void drive() {
  if (report.state == FOLLOWING && ++silent > TIMEOUT) report.state = TIMED_OUT;
  for (uint8_t valve = 0; valve < VALVES; valve++) {
    uint16_t wanted = report.state == FOLLOWING ? command.goals[valve] : command.safe[valve];
    uint32_t goal = (uint32_t)min(wanted, min(command.ceiling, FULL_SCALE)) * RATE;
    uint32_t &level = levels[valve];
    if (goal > level) level += min(goal - level, command.slew);
    else level -= min(level - goal, command.slew);
    report.outputs[valve] = level / RATE;
    analogWrite(PINS[valve], (report.outputs[valve] * 255UL + FULL_SCALE / 2) / FULL_SCALE);
  }
}

void setup() {
  for (uint8_t valve = 0; valve < VALVES; valve++) analogWrite(PINS[valve], 0);
  Serial.begin(115200);
  due = micros();
}

void loop() {
  // One byte a turn, so that no flood of input can hold up the ramp or the timeout.
  if (Serial.available()) receive(Serial.read());
  if ((int32_t)(micros() - due) < 0) return;
  spare += 1000000UL % CONVERSION_RATE;
  due += 1000000UL / CONVERSION_RATE + spare / CONVERSION_RATE;
  spare %= CONVERSION_RATE;
  report.sensor += analogRead(SENSOR);
  if (++converted < CONVERSIONS) return;
  drive();
  report.counter++;
  report.crc = checksum(&report, sizeof report);
  Serial.write((uint8_t *)&report, sizeof report);
  report.sensor = converted = 0;
}
