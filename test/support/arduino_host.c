// Joins simavr's ATmega328P to arduino.py.
#include <stdlib.h>
#include <string.h>

#include <avr_adc.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

typedef struct {
  avr_t *avr;
  char *output, input[65536];
  int written, room, queued, taken, input_full;
} Board;

static void on_byte(avr_irq_t *irq, uint32_t value, void *data) {
  Board *board = data;
  if (board->written < board->room) board->output[board->written++] = value;
}

static void on_room(avr_irq_t *irq, uint32_t value, void *data) { ((Board *)data)->input_full = 0; }
static void on_full(avr_irq_t *irq, uint32_t value, void *data) { ((Board *)data)->input_full = 1; }
static void never_sleep(avr_t *avr, avr_cycle_count_t cycles) {}

static avr_irq_t *uart(Board *board, int line) {
  return avr_io_getirq(board->avr, AVR_IOCTL_UART_GETIRQ('0'), line);
}

Board *board_new(const char *elf, int hertz) {
  elf_firmware_t firmware = {0};
  uint32_t no_console = 0;
  if (elf_read_firmware(elf, &firmware)) return NULL;
  Board *board = calloc(1, sizeof *board);
  avr_t *avr = board->avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr->frequency = hertz;
  avr->vcc = avr->avcc = avr->aref = 5000;
  avr->sleep = never_sleep;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console);
  avr_irq_register_notify(uart(board, UART_IRQ_OUTPUT), on_byte, board);
  avr_irq_register_notify(uart(board, UART_IRQ_OUT_XON), on_room, board);
  avr_irq_register_notify(uart(board, UART_IRQ_OUT_XOFF), on_full, board);
  return board;
}

int board_run(Board *board, uint64_t cycles, const char *input, int size, char *output, int room) {
  board->queued -= board->taken;
  memmove(board->input, board->input + board->taken, board->queued);
  if (board->queued + size > (int)sizeof board->input) return -1;
  memcpy(board->input + board->queued, input, size);
  board->queued += size;
  board->taken = board->written = 0;
  board->output = output;
  board->room = room;
  for (uint64_t end = board->avr->cycle + cycles; board->avr->cycle < end;) {
    if (board->taken < board->queued && !board->input_full)
      avr_raise_irq(uart(board, UART_IRQ_INPUT), (uint8_t)board->input[board->taken++]);
    int state = avr_run(board->avr);
    if (state == cpu_Done || state == cpu_Crashed) return -1;
  }
  return board->written;
}

void board_set_millivolts(Board *board, int channel, int millivolts) {
  avr_raise_irq(avr_io_getirq(board->avr, AVR_IOCTL_ADC_GETIRQ, channel), millivolts);
}

int board_peek(Board *board, int address) { return board->avr->data[address]; }
