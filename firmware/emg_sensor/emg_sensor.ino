// Samples analogue inputs from A0 on, and sends them in the frames of `--source serial:PORT`.
// It needs no library. docs/devices.md describes the frame.

#ifndef CHANNELS
#define CHANNELS (NUM_ANALOG_INPUTS < 8 ? NUM_ANALOG_INPUTS : 8)
#endif
#ifndef RATE
#define RATE 1000  // Samples a second, on each channel.
#endif
#ifndef BAUD
#define BAUD 500000  // Exact on a 16 MHz board, unlike 460800.
#endif

const uint8_t HEADER = 8, SIZE = HEADER + 2 * CHANNELS + 2;
const uint32_t PERIOD = 1000000UL / RATE;  // Microseconds.

static_assert(CHANNELS >= 1 && CHANNELS <= NUM_ANALOG_INPUTS, "The board lacks that many inputs");
static_assert(1000000UL % RATE == 0, "RATE must divide 1000000, such as 500, 1000 or 2000");
static_assert(11UL * SIZE * RATE <= BAUD, "BAUD is too low for so many samples");

uint8_t frame[SIZE] = {0xD5, 0xE1, 1, CHANNELS, RATE & 0xFF, RATE >> 8};
uint16_t counter = 0;
uint32_t due;

void put(uint8_t at, uint16_t value) {
  frame[at] = lowByte(value);
  frame[at + 1] = highByte(value);
}

// CRC-16/CCITT-FALSE, a byte at a time.
uint16_t checksum(uint8_t length) {
  uint16_t crc = 0xFFFF;
  for (uint8_t at = 0; at < length; at++) {
    uint8_t mixed = highByte(crc) ^ frame[at];
    mixed ^= mixed >> 4;
    crc = (crc << 8) ^ ((uint16_t)mixed << 12) ^ ((uint16_t)mixed << 5) ^ mixed;
  }
  return crc;
}

void setup() {
  Serial.begin(BAUD);
#if defined(ADCSRA) && defined(ADPS2)
  // A conversion takes 26 us at this clock. Eight at the usual one would fill the period.
  ADCSRA = (ADCSRA & ~0x07) | _BV(ADPS2) | _BV(ADPS0);
#endif
  due = micros();
}

void loop() {
  int32_t late = micros() - due;
  if (late < 0) return;
  // A turn that was missed is skipped but counted, so the host learns of the loss.
  if ((uint32_t)late < PERIOD) {
    put(6, counter);
    for (uint8_t channel = 0; channel < CHANNELS; channel++) {
      put(HEADER + 2 * channel, analogRead(A0 + channel));
    }
    put(SIZE - 2, checksum(SIZE - 2));
    Serial.write(frame, SIZE);
  }
  counter++;
  due += PERIOD;
}
